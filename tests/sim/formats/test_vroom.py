import json
import re
from pathlib import Path

import pytest

import dvrplab
from benchmarks.vroom_problems import random_problem, solved_by_pyvroom
from sim.errors import InputError
from sim.model.fleet import Break
from tests.days import SHARED, needs_shared
from tests.sim.formats.samples import day_in, written

SECONDS = [[0, 1200, 600], [1200, 0, 900], [600, 900, 0]]
LUNCH = {"id": 1, "service": 300, "time_windows": [[600, 600]]}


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
    eight = 20_000 * 86_400 + 8 * 3600
    van = {"start": [21.0, 52.2], "end_index": None, "time_window": [eight, eight + 7200]}
    van |= {"breaks": [{"id": 1, "service": 600}], "capacity": [4, 9]}
    job = {"location": [21.0, 52.3], "pickup": [1, 2], "time_windows": [[eight, eight + 3600]]}
    day = day_in(problem(van, job, matrices=None), "day.json")
    assert (day.opens, day.closes, day.stops[1].latest) == (480, 600, 540)
    assert day.vehicle_type.breaks == (Break(10, 480, 590),)
    assert (day.requests[0].size, day.requests[0].further_sizes) == (1, (2,))
    assert day.legs.distance(0, 1) == pytest.approx(11.12 * 1.3, abs=0.01)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (problem(job={"time_windows": [[0, 1], [5, 9]]}), "jobs[0].time_windows: having several"),
        (problem(shipments=[{}]), "`shipments` (paired pickups and deliveries)"),
        (problem(job={"setup": 5}), "jobs[0]: `setup`"),
        (problem(job={"priority": 5}), "`priority`"),
        (problem({"max_tasks": 0}), "vehicles[0]: `max_tasks`"),
        (problem({"costs": {"per_task_hour": 1}}), "`per_task_hour`"),
        (problem({"capacity": [3]}, {"pickup": [1], "delivery": [1]}), "a mix of pickups"),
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


@pytest.mark.parametrize("seed", range(25))
def test_pyvrooms_solutions_pass_at_pyvrooms_cost(seed):
    pytest.importorskip("vroom")
    source, solution = solved_by_pyvroom(random_problem(seed, 14), Path())
    theirs, verdict = json.loads(solution.read_text())["summary"], dvrplab.check(source, solution)
    assert verdict["violations"] == []
    assert verdict["served"] == 14 - theirs["unassigned"]
    # VROOM rounds the cost and the length of each route.
    assert verdict["cost"] == pytest.approx(theirs["cost"], abs=0.6 * theirs["routes"])


@needs_shared
def test_vrooms_own_example_passes():
    folder = SHARED / "data" / "fleets" / "vroom"
    verdict = dvrplab.check(folder / "example_2.json", folder / "example_2_sol.json")
    assert (verdict["cost"], verdict["violations"]) == (pytest.approx(5461), [])
