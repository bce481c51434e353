import json
import re
from pathlib import Path

import pytest

import dvrplab
from benchmarks.vroom_problems import problem_with_shipments, random_problem, solved_by_pyvroom
from sim.errors import InputError
from sim.model.fleet import Break
from tests.days import SHARED, needs_shared
from tests.sim.formats.samples import day_in, written

SECONDS = [[0, 1200, 600], [1200, 0, 900], [600, 900, 0]]
LUNCH = {"id": 1, "service": 300, "time_windows": [[600, 600]]}
AT_2 = {"id": 5, "location_index": 2}
SHIPMENT = {"pickup": AT_2, "delivery": {"id": 6, "location_index": 1}}
EIGHT = 20_000 * 86_400 + 8 * 3600


def problem(vehicle=(), job=(), **more):
    """One van from place 0 by a job at place 1 to place 2. None takes a key away."""

    def merged(usual, changes):
        return {key: value for key, value in (usual | dict(changes)).items() if value is not None}

    van = merged({"id": 7, "start_index": 0, "end_index": 2}, vehicle)
    task = merged({"id": 5, "location_index": 1, "service": 60}, job)
    usual = {"vehicles": [van], "jobs": [task], "matrices": {"car": {"durations": SECONDS}}}
    return json.dumps(merged(usual, more))


def checked(content, *steps, unassigned=()):
    keys = ("type", "arrival", "service", "id")
    route = {"vehicle": 7, "steps": [dict(zip(keys, step, strict=False)) for step in steps]}
    solution = {"routes": [route], "unassigned": [{"id": name} for name in unassigned]}
    return dvrplab.check(written(content, "day.json"), written(json.dumps(solution), "sol.json"))


@pytest.mark.parametrize(
    ("vehicle", "there", "end", "cost"),
    [
        ({}, 1200, 2160, 2100),
        ({"end_index": 0}, 1200, 2460, 2400),
        ({"end_index": None}, 1200, 1260, 1200),
        ({"start_index": None}, 0, 960, 900),
        ({"speed_factor": 1.5}, 804, 1467, 1407),
        ({"costs": {"fixed": 50, "per_hour": 36}}, 1200, 2160, 71),
    ],
)
def test_the_cost_is_vrooms(vehicle, there, end, cost):
    verdict = checked(problem(vehicle), ("start", 0), ("job", there, 60, 5), ("end", end))
    assert (verdict["cost"], verdict["violations"]) == (pytest.approx(cost), [])
    assert checked(problem(vehicle), ("start", 0), ("job", there, 60, 5), ("end", end - 9))[
        "violations"
    ]


def test_a_break_in_the_middle_of_a_drive_counts_and_is_not_paid_as_driving():
    day = problem({"breaks": [LUNCH]})
    verdict = checked(day, ("start", 0), ("break", 600, 300), ("job", 1500, 60, 5), ("end", 2460))
    assert (verdict["cost"], verdict["violations"]) == (pytest.approx(2100), [])
    [violation] = checked(day, ("start", 0), ("job", 1200, 60, 5), ("end", 2160))["violations"]
    assert "break" in violation


def test_only_a_job_that_is_listed_as_unassigned_may_be_missing():
    assert checked(problem(), unassigned=[5])["violations"] == []
    assert checked(problem())["violations"] == ["3.7 served once: request 5 is not served"]


def test_timestamps_become_clock_times_and_coordinates_lie_on_the_globe():
    van = {"start": [21.0, 52.2], "end_index": None, "time_window": [EIGHT, EIGHT + 7200]}
    van |= {"breaks": [{"id": 1, "service": 600}], "capacity": [4, 9]}
    job = {"location": [21.0, 52.3], "pickup": [1, 2], "time_windows": [[EIGHT, EIGHT + 3600]]}
    day = day_in(problem(van, job, matrices=None), "day.json")
    assert (day.opens, day.closes, day.stops[1].latest) == (480, 600, 540)
    assert day.vehicle_type.breaks == (Break(10, 480, 590),)
    assert (day.requests[0].size, day.requests[0].further_sizes) == (1, (2,))
    assert day.legs.distance(0, 1) == pytest.approx(11.12 * 1.3, abs=0.01)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (problem(job={"time_windows": [[0, 1], [5, 9]]}), "jobs[0].time_windows: having several"),
        (problem(shipments=[{"pickup": AT_2}]), "shipments[0].delivery: Field required"),
        (problem(shipments=[SHIPMENT | {"priority": 1}]), "shipments[0]: `priority`"),
        (problem(shipments=[SHIPMENT] * 2), "pickups: the id 5 is repeated"),
        (problem(jobs=[]), "there are none, and no shipments"),
        (problem(job={"setup_per_type": {"a": 5}}), "jobs[0]: `setup_per_type`"),
        (problem(jobs=[AT_2 | {"setup": 5}, AT_2 | {"id": 6}]), "jobs[1]: a `setup` other than"),
        (
            problem(job={"location_index": 0, "setup": 5, "time_windows": [[0, 99]]}),
            "jobs[0]: `setup` at a shared place, together with a window",
        ),
        (
            problem({"start_index": None}, jobs=[AT_2 | {"setup": 5, "id": n} for n in (1, 2)]),
            "0 seconds apart",
        ),
        (problem(job={"priority": 5}), "`priority`"),
        (problem({"max_tasks": 0}), "vehicles[0]: `max_tasks`"),
        (problem({"costs": {"per_task_hour": 1}}), "`per_task_hour`"),
        (problem({"capacity": [3]}, {"pickup": [1], "delivery": [1]}), "both a `pickup` and"),
        (problem(vehicles=[{"id": 1}, {"id": 2, "profile": "bike"}]), "several profiles"),
        (problem(matrices={"car": {"costs": SECONDS}}), "a matrix of costs"),
        (problem(matrices={"car": {"durations": [[0, 1], [1]]}}), "must be a square"),
        (problem({"costs": {"per_km": 1}}), "needs a matrix of distances"),
        (problem(job={"location_index": 3}), "jobs[0].location_index: must be a row"),
        (problem(job={"delivery": [1]}), "jobs[0].delivery: has 1 amounts"),
        (problem(job={"servise": 1}), "jobs[0].servise: is not a key"),
        (problem({"time_window": [0, 800], "breaks": [LUNCH]}), "breaks[0]: does not fit"),
        (problem(matrices=None), "vehicles[0].start: must be [lon, lat]"),
        (problem()[:-5], "is cut off"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_we_lack_is_refused_by_name(content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        day_in(content, "day.json")


def test_a_shipment_is_a_pair_and_a_job_with_a_pickup_beside_it_a_collection():
    content = problem({"capacity": [3]}, {"pickup": [2]}, shipments=[SHIPMENT | {"amount": [2]}])
    collection, pair = day_in(content, "day.json").requests
    assert (collection.id, [stop.kind for stop in collection.stops]) == ("5", ["pickup"])
    assert (pair.id, pair.size, pair.is_pair) == ("shipment_5", 2, True)
    job, pickup, delivery = (
        ("job", None, None, 5),
        ("pickup", None, None, 5),
        ("delivery", None, None, 6),
    )
    verdict = checked(content, pickup, delivery, job)
    assert (verdict["cost"], verdict["violations"]) == (pytest.approx(600 + 900 + 900), [])
    [overload] = checked(content, pickup, job, delivery)["violations"]
    assert "carries 4 of 3" in overload
    with pytest.raises(InputError, match="has no delivery 5"):
        checked(content, ("delivery", None, None, 5))


def held_to_pyvroom(content):
    pytest.importorskip("vroom")
    source, solution = solved_by_pyvroom(content, Path())
    theirs, verdict = json.loads(solution.read_text()), dvrplab.check(source, solution)
    assert verdict["violations"] == []
    ends = ("job", "delivery")
    steps = [step for route in theirs["routes"] for step in route["steps"]]
    assert verdict["served"] == sum(step["type"] in ends for step in steps) > 0
    return verdict, theirs["summary"]


@pytest.mark.parametrize("drawn", [random_problem, problem_with_shipments])
@pytest.mark.parametrize("seed", range(25))
def test_pyvrooms_solutions_pass_at_pyvrooms_cost(seed, drawn):
    verdict, theirs = held_to_pyvroom(drawn(seed, 14))
    # VROOM rounds the cost and the length of each route.
    assert verdict["cost"] == pytest.approx(theirs["cost"], abs=0.6 * theirs["routes"])


@pytest.mark.parametrize("seed", range(8))
def test_a_setup_at_shared_places_is_paid_once_as_pyvroom_pays_it(seed):
    content = random_problem(seed, 14)
    for job in content["jobs"]:
        job["setup"] = 240 if "time_windows" not in job else 150 + job["id"] % 2 * 200
        if "time_windows" not in job:
            job["location_index"] = job["id"] % 2  # at a depot
    verdict, theirs = held_to_pyvroom(content)
    assert day_in(None, "problem.json").vehicle_types[0].setup_time == 4
    assert (
        f"The file's cost of {theirs['cost']} is this cost without the setup times."
        in verdict["notes"]
    )


@pytest.mark.parametrize(
    ("vehicles", "jobs"),
    [
        ([{}, {"time_window": [EIGHT, EIGHT + 60]}], [{}]),
        ([{}], [{"service": 12 * 3600}, {"time_windows": [[EIGHT, EIGHT + 60]]}]),
    ],
    ids=["no window on its route", "long work before the first window"],
)
def test_a_vehicle_without_a_shift_may_work_at_any_timestamp(vehicles, jobs):
    vans = [{"id": n, "start_index": 0, **keys} for n, keys in enumerate(vehicles)]
    tasks = [{"id": n, "location_index": 2 - n, **keys} for n, keys in enumerate(jobs)]
    verdict, theirs = held_to_pyvroom(json.loads(problem(vehicles=vans, jobs=tasks)))
    assert verdict["cost"] == pytest.approx(theirs["cost"])


def test_keys_change_the_files_own_types_by_name_or_all_at_once():
    vans = [
        {"id": 7, "start_index": 0, "capacity": [5]},
        {"id": 8, "start_index": 2, "capacity": [9]},
    ]
    content = problem(vehicles=vans)
    keys = {"fleet.types.vehicle_8": {"vehicles": 3, "capacity": 4}, "fleet.setup_time": 2}
    day = day_in(content, "day.json", **keys)
    assert [(k.vehicles, k.capacity, k.depot, k.setup_time) for k in day.vehicle_types] == [
        (1, 5, "depot_1", 2),
        (3, 4, "depot_2", 2),
    ]
    with pytest.raises(InputError, match="no such type"):
        day_in(content, "day.json", **{"fleet.types.vehicle_9.capacity": 1})


@needs_shared
def test_vrooms_own_example_passes():
    folder = SHARED / "data" / "fleets" / "vroom"
    verdict = dvrplab.check(folder / "example_2.json", folder / "example_2_sol.json")
    assert (verdict["cost"], verdict["violations"]) == (pytest.approx(5461), [])
