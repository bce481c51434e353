"""Days on streets, as a planner runs them."""

import csv
import json
import os
import shutil
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError
from sim import limits
from sim.model.travel import Travel
from sim.streets import street_map
from tests.days import SHARED, needs_shared
from tests.maps import degrees, grid, orders
from tests.running import BAD_DAY, events_in, without_clock
from tests.sim.formats.samples import day_in, written

STREETS = {"travel.streets": "town.osm"}
QUICK = STREETS | {"optimizer": "insertion", "n_ts": 6}
TYPES = {"van": {"vehicles": 1}, "bike": {"vehicles": 1, "profile": "bicycle"}}
CORNERS = (0, 0), (1000, 1000)
SPOTS = [(0, 0), *np.random.default_rng(1).uniform(0, 1000, (14, 2))]


@pytest.fixture(autouse=True)
def town(own_folder):
    grid()


def at(*spot):
    return dict(zip(("lon", "lat"), degrees(spot)[0].tolist(), strict=True))


def day_of(*spots, **keys):
    return day_in(None, orders(*spots), **STREETS, **keys)


def busy_day(**keys):
    file = orders(*SPOTS, release=[f"{8 + n // 4}:{n % 4}0" for n in range(14)])
    fleet = {
        "capacity": 4,
        "reloads": False,
        "types": {n: t | {"vehicles": 2} for n, t in TYPES.items()},
    }
    return dvrplab.run(file, QUICK | {"fleet": fleet} | keys, out="day")


def test_the_typical_speed_is_the_map_s_unless_it_is_given(monkeypatch):
    day = day_of(*CORNERS)
    assert day.legs.leg(0, 1) == pytest.approx((2, 2 / 21 * 60), abs=0.01)
    assert any("21 km/h by van (fleet.speed)" in note for note in day.assumptions)
    monkeypatch.delattr(street_map, "route")
    assert day_of(*CORNERS, fleet={"speed": 40}).legs.leg(0, 1) == pytest.approx((2, 3), abs=0.01)


@pytest.mark.parametrize(
    ("speeds", "van", "bike"),
    [
        ({}, 21, 15),
        ({"fleet.speed": 30}, 30, 30),
        ({"fleet.speed": 30, "fleet.types.bike.speed": 10}, 30, 10),
    ],
)
def test_each_type_has_its_own_legs(speeds, van, bike):
    legs = [
        view.legs.leg(0, 1) for view in day_of(*CORNERS, **{"fleet.types": TYPES}, **speeds).views
    ]
    assert np.ravel(legs) == pytest.approx([2, 120 / van, 1.414, 84.85 / bike], abs=0.01)


@pytest.mark.parametrize(
    "fleet", [{"profile": "bicycle"}, {"types": TYPES | {"van": {"vehicles": 0}}}]
)
def test_bicycles_alone_keep_their_own_legs_in_the_log(fleet):
    dvrplab.run(orders(*CORNERS), QUICK | {"fleet": fleet}, out="day")
    assert dvrplab.replay("day").summary["distance"] == 2 * 1.414
    assert dvrplab.run("day/events.jsonl").summary["distance"] == 2 * 1.414


@pytest.mark.parametrize("optimizer", ["insertion", "lns", "pyvrp"])
@pytest.mark.parametrize(
    ("keys", "winner"),
    [
        ({}, "bike"),
        ({"costs.per_driving_hour": 1, "fleet.types.van.speed": 30}, "van"),
        ({"costs.per_driving_hour": 1, "fleet.types.van.speed": 20}, "bike"),
        ({"fleet.types.van.speed": 10, "depot.opens": "8:00", "depot.closes": "8:17"}, "bike"),
    ],
)
def test_an_optimizer_weighs_each_type_by_its_own_legs(optimizer, keys, winner):
    """The bicycle's 1.414 km take 5.66 minutes, and the van's 2 km take 6 at 20 km/h."""
    run = dvrplab.run(
        orders(*CORNERS), QUICK | {"fleet.types": TYPES, "optimizer": optimizer} | keys
    )
    assert (run.summary["served"], run.summary["violations"]) == (1, [])
    assert run.summary["distance"] == {"van": 4, "bike": 2.828}[winner]


def test_a_mixed_day_stands_alone_without_its_map():
    run = busy_day(
        optimizer={"name": "lns", "evaluations": 2000}, disruptions=BAD_DAY | {"breakdown_share": 0}
    )
    assert dvrplab.check("orders.csv", "day/schedule.csv", run.scenario)["violations"] == []
    page = Path("day/report.html").read_bytes()
    Path("town.osm").unlink()
    shutil.rmtree(os.environ["DVRPLAB_CACHE"])
    assert run.summary["violations"] == dvrplab.replay("day").summary["violations"] == []
    assert dvrplab.report("day", out="again.html").read_bytes() == page
    assert without_clock(dvrplab.fork("day", at="9:00").summary) == without_clock(run.summary)
    fork = dvrplab.fork("day", {"optimizer": "insertion", "fleet.speed": 12}, at="0%", out="fork")
    fork.export("routes.geojson")
    collection, types = json.loads(Path("routes.geojson").read_text()), set()
    assert "OpenStreetMap contributors" in collection["attribution"]
    for route in collection["features"][15:]:
        own, points = route["properties"], np.array(route["geometry"]["coordinates"])
        legs = [
            e
            for e in events_in("fork")
            if e["event"] == "depart" and e["vehicle"] == own["vehicle"]
        ]
        drawn = sum(Travel(points, True).distance(*step) for step in pairwise(range(len(points))))
        assert drawn == pytest.approx(sum(leg["distance"] for leg in legs), abs=0.01)
        is_slanted = (abs(np.diff(points, axis=0)) > 1e-5).all(axis=1).any()
        types.add((own["type"], bool(is_slanted), "OpenStreetMap" in own["attribution"]))
    assert types == {("van", False, True), ("bike", True, True)}


def test_an_optimizer_is_not_shown_the_streets_that_lead_to_later_orders():
    day = dvrplab.start(orders(*SPOTS), QUICK | {"fleet.types": TYPES})
    assert [own.streets for own in day.snapshot.known.travel.each] == [None, None]


def test_the_audit_holds_a_van_to_the_van_s_legs():
    keys = QUICK | {"fleet.types": TYPES, "fleet.speed": 15}
    dvrplab.run(orders(*CORNERS), keys, out="day")
    schedule = Path("day/schedule.csv").read_text()
    assert dvrplab.check("orders.csv", "day/schedule.csv", keys)["violations"] == []
    by_van = written(schedule.replace("\n2,", "\n1,"), "van.csv")
    assert "travel time" in dvrplab.check("orders.csv", by_van, keys)["violations"][0]


@pytest.mark.parametrize("part", ["lines", "arcs"])
def test_damaged_streets_in_a_log_are_refused(part):
    busy_day()
    header, *events = events_in("day")
    header["instance"]["travel"]["profiles"][1]["streets"][part].reverse()
    with pytest.raises(InputError, match="line 1: the instance's streets are damaged"):
        dvrplab.replay(
            written("".join(f"{json.dumps(e)}\n" for e in (header, *events)), "bad.jsonl")
        )


def test_the_farthest_move_is_told():
    notes = day_of((0, 0), (500, 610), (500, 1300), (-120, 0)).assumptions
    assert any("order A2 on row 4, moved 300 m, and 2 moved over 100 m" in note for note in notes)


@pytest.mark.parametrize(
    ("spots", "keys", "message"),
    [
        ([*CORNERS, (500, 3500)], {}, r"orders.csv: order A2 on row 4, at .* is 2.5 km from"),
        ([*CORNERS, (4e5, 3e6)], {}, "order A2 on row 4"),
        (CORNERS, {"depot.at": at(-1500, 0)}, "the depot, at .* is 1.5 km from"),
        ([(5e4, 0), (5e4, 900)], {}, "town.osm: has no roads near the orders"),
        (CORNERS, {"travel.detour": 1.5}, "takes the place of a matrix and of `detour`"),
        (CORNERS, {"fleet.profile": "tram"}, "fleet.profile"),
    ],
)
def test_what_cannot_be_on_the_streets_is_refused(spots, keys, message):
    with pytest.raises(InputError, match=message):
        day_of(*spots, **keys)


def test_keys_that_need_a_map_or_a_globe_are_refused():
    with pytest.raises(InputError, match=r"fleet.types.bike.profile: has no effect without a map"):
        day_in(None, orders(*CORNERS), fleet={"types": TYPES})
    with pytest.raises(InputError, match="needs places in latitude and longitude"):
        day_in("id,x,y\na,300,4\n", **STREETS)
    dvrplab.run("orders.csv", QUICK, out="day")
    with pytest.raises(InputError, match="has no legs for a bicycle"):
        dvrplab.run("day", {"fleet.profile": "bicycle"})
    with pytest.raises(InputError, match=r"depot.at: to move it on streets, give the map"):
        dvrplab.run("day", {"depot.at": at(200, 200)})
    assert dvrplab.run("day", STREETS | {"fleet.profile": "bicycle"}).summary["distance"] == 2.828


def test_a_log_s_depot_moves_without_the_order_that_shares_its_place():
    dvrplab.run(orders((0, 0), (0, 0)), QUICK, out="day")
    assert dvrplab.run("day", STREETS | {"depot.at": at(0, 400)}).summary["distance"] == 0.8
    with pytest.raises(InputError, match="has its legs from a map; remove the matrix"):
        dvrplab.run("day", {"travel.distances": written("0,1\n1,0\n")})


def test_without_the_extra_the_message_says_how_to_install_it(monkeypatch):
    dvrplab.run(orders(*CORNERS), QUICK, out="day")
    monkeypatch.setitem(sys.modules, "osmium", None)
    with pytest.raises(InputError, match=r"travel.streets needs .* pip install '.\[streets\]'"):
        day_of(*CORNERS)
    assert dvrplab.fork("day", at="50%", out="fork").summary["served"] == 1


def test_the_limit_counts_distinct_places_and_says_what_to_do(monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_PLACES", 3)
    assert day_of(*SPOTS[:3], *SPOTS[:3]).legs.places.tolist() == [0, 1, 2, 0, 1, 2]
    with pytest.raises(InputError, match=r"4 places in a matrix .*read.where.* travel.detour"):
        day_of(*SPOTS[:4])


def test_each_depot_has_its_place_on_the_streets():
    types = {"van": {"depot": "west"}, "bike": {"depot": "east", "profile": "bicycle"}}
    depots = {"west": {"at": at(0, 400)}, "east": {"at": at(1000, 1000)}}
    day = day_of((0, 0), (600, 600), depots=depots, fleet={"types": types})
    assert [view.legs.distance(0, 1) for view in day.views] == [0.8, 0.566]


def test_a_vroom_problem_drives_on_the_streets():
    start, job, end = degrees((0, 0), (0, 1000), (1000, 1000)).tolist()
    problem = {
        "vehicles": [{"id": 1, "start": start, "end": end}],
        "jobs": [{"id": 1, "location": job}],
    }
    assert dvrplab.run(written(json.dumps(problem), "problem.json"), QUICK).summary["distance"] == 2


def test_a_generated_day_lies_by_the_streets_around_its_depot():
    keys = QUICK | {"generate": {"requests": 12, "area": 4}, "depot.at": at(400, 400)}
    days = [day_in(None, None, **keys, seed=seed) for seed in (1, 1, 2)]
    assert [(days[0].travel.distances == day.travel.distances).all() for day in days[1:]] == [
        True,
        False,
    ]
    low, high = degrees((-60, -60), (1060, 1060))
    assert ((days[0].travel.coordinates >= low) & (days[0].travel.coordinates <= high)).all()
    assert dvrplab.run(keys).summary["served"] == 12
    with pytest.raises(InputError, match=r"depot.at: a generated day needs"):
        dvrplab.run(QUICK)
    with pytest.raises(InputError, match=r"depot.at: .* has no roads near it"):
        dvrplab.run(keys | {"depot.at": at(9e4, 0)})


def test_the_days_of_a_log_share_their_speed_and_hours_and_a_stray_spoils_only_its_own():
    releases = [f"2024-06-{17 + n % 3} {9 + n // 3}:00" for n in range(15)]
    file = orders(*SPOTS, (3e5, 0), release=releases)
    first, second = (day_in(None, file, **STREETS, date=f"2024-06-{n}") for n in (17, 18))
    assert (first.travel.speed, first.depots) == (second.travel.speed, second.depots)
    with pytest.raises(InputError, match="order A15 on row 17"):
        day_in(None, file, **STREETS, date="2024-06-19")


@pytest.mark.parametrize("source", ["orders.csv", None])
def test_a_study_s_workers_need_neither_the_map_nor_the_cache(source, monkeypatch):
    from dvrplab.studies.workers.pools import LocalPool

    def submit(*arguments, real=LocalPool.submit):
        Path("town.osm").unlink(missing_ok=True)
        return real(*arguments)

    orders(*SPOTS)
    keys = (
        QUICK
        | {"depot.at": at(0, 0)}
        | ({} if source else {"generate": {"requests": 5, "area": 2}})
    )
    alone = dvrplab.run(source, keys | {"fleet.speed": 10}).summary
    monkeypatch.setenv("DVRPLAB_CACHE", "orders.csv/nowhere")
    monkeypatch.setattr(LocalPool, "submit", submit)
    dvrplab.study(
        source, keys | {"sweep": {"fleet.speed": [10, 40]}, "replications": 1}, out="study", jobs=1
    )
    slow, quick = csv.DictReader(Path("study/runs.csv").read_text().splitlines())
    assert float(slow["distance"]) == pytest.approx(alone["distance"])
    assert float(slow["utilisation"]) > float(quick["utilisation"])


def test_a_starter_scenario_gives_the_same_day():
    keys = QUICK | {"fleet.types": TYPES}
    dvrplab.inspect(orders(*SPOTS), keys, out="folder/day.yaml")
    assert without_clock(dvrplab.run("folder/day.yaml").summary) == without_clock(
        dvrplab.run("orders.csv", keys).summary
    )


@needs_shared
def test_legs_in_monaco_are_close_to_routino_s():
    legs = np.loadtxt(SHARED / "data/streets/monaco-legs.csv", delimiter=",", skiprows=1)
    rows = "".join(f"{lat},{lon}\n" for lat, lon in legs[:, :4].reshape(-1, 2))
    day = day_in(
        f"lat,lon\n{rows}", travel={"streets": str(SHARED / "data/streets/monaco.osm.pbf")}
    )
    ratios = day.legs.distances_between(np.arange(1, 41, 2), np.arange(2, 41, 2)) / legs[:, 4]
    assert 0.97 <= np.median(ratios) <= 1.1
    assert np.mean((ratios >= 0.9) & (ratios <= 1.3)) >= 0.85
