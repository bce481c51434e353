import math

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import gather, set_up
from sim.model.rejection import is_within_reach
from tests import maps
from tests.sim.formats.samples import LI_AND_LIM, PAIRS, day_in, log_of, written

GREEDY = {"optimizer": "tests.running:Greedy"}


def generated(kind, **keys):
    return set_up(*gather(draft_of(None, {"generate.kind": kind, **keys})))


def trips(day):
    return [day.legs.distance(stop, stop + 1) for stop in range(1, len(day.stops), 2)]


def test_a_promise_is_the_last_stops_deadline_unless_that_is_tighter_or_opens_later():
    rows = ("9:00,,", "9:00,,9:20", "9:00,,12:00", "9:00,11:00,12:00")
    day = day_in(log_of("release,earliest,latest", *rows), promise=45)
    assert [stop.latest for stop in day.stops[1:]] == [585, 560, 585, 720]
    assert "does not hold for 1 request whose window opens after it" in day.assumptions[-1]
    day = day_in(PAIRS, promise=45)
    assert [stop.latest for stop in day.stops[1:]] == [570, 555, 590, 645]


def test_late_by_counts_from_the_promise():
    log = written("release,pickup_x,pickup_y,delivery_x,delivery_y\n9:00,0,0,20,0\n")
    keys = GREEDY | {"depot.at": {"x": 0, "y": 0}, "promise": 40}
    # Five minutes at the pickup, and 20 km at 30 km/h.
    assert dvrplab.run(log, keys).summary["served"] == 0
    assert dvrplab.run(log, keys | {"late_by": 6}).summary["served"] == 1


@pytest.mark.parametrize("kind", ["couriers", "meals"])
@pytest.mark.parametrize(
    "keys", [{}, {"generate.window": 0.01}, {"generate.dod": 0.5, "t_co": 0.5}]
)
def test_each_generated_pair_can_be_served_from_its_release(kind, keys):
    day = generated(kind, **keys).instance
    assert len(day.stops) == 2 * 150 + 1
    assert all(is_within_reach(day, day.stop_of[r.id], r.release) for r in day.requests)
    assert all(r.release < r.stops[1].latest < math.inf for r in day.requests)


def test_couriers_cross_the_area_and_each_order_is_planned_as_it_comes():
    setup = generated("couriers", **{"generate.requests": 1000})
    # The mean distance between two points of a unit square is 0.5214.
    assert np.mean(trips(setup.instance)) == pytest.approx(0.5214 * 50, rel=0.05)
    assert (setup.policy.t_co, setup.policy.replan_on) == (1, ("request",))


def test_meals_come_from_a_few_restaurants_nearby_at_lunch_and_dinner():
    keys = {"generate": {"requests": 1000, "restaurants": 5, "preparation": 20}, "promise": 60}
    day = generated("meals", **keys).instance
    assert len(np.unique(day.legs.coordinates[1::2], axis=0)) == 5
    assert np.mean(trips(day)) == pytest.approx(0.15 * 8 * math.sqrt(math.pi / 2), rel=0.1)
    assert np.mean([r.stops[0].earliest - r.release for r in day.requests]) == pytest.approx(
        20, rel=0.05
    )
    assert {round(r.stops[1].latest - r.release, 6) for r in day.requests} == {60}
    by_hour = np.bincount([int(r.release // 60) for r in day.requests])
    assert min(by_hour[12], by_hour[17]) > 3 * by_hour[15]


def test_more_generated_pairs_leave_the_first_as_they_were():
    keys = {"generate.loads": {"weight": 3}, "generate.skills": {"cold": 0.5}}
    few, more = (generated("meals", volume=volume, **keys).instance for volume in (1, 2))
    assert more.requests[:150] == few.requests
    assert np.array_equal(more.legs.coordinates[:301], few.legs.coordinates)


def test_a_key_of_meals_is_refused_on_other_days():
    with pytest.raises(InputError, match=r"generate\.preparation: has no effect"):
        generated("couriers", **{"generate.preparation": 5})


def test_volume_drops_and_repeats_whole_pairs():
    day = day_in(LI_AND_LIM, "day.txt")
    half, double = (day_in(None, "day.txt", volume=volume) for volume in (0.5, 2))
    assert [request.is_pair for request in half.requests] == [True]
    assert sorted(request.id for request in double.requests) == ["2", "2+1", "3", "3+1"]
    assert trips(double)[:2] == trips(day)
    assert len(np.unique(double.legs.coordinates, axis=0)) == 9


def test_a_setup_time_is_paid_once_for_orders_in_a_row_at_one_address():
    log = written("x,y,service\n10,0,1\n10,0,1\n10,5,1\n")
    keys = GREEDY | {"depot": {"at": {"x": 0, "y": 0}, "closes": 99}, "commitment": "eager"}
    types = {"van": {"vehicles": 1, "setup_time": 3}, "bike": {"vehicles": 1}}
    run = dvrplab.run(log, keys | {"fleet": {"setup_time": 2, "types": types}})
    assert [row.start for row in run.schedule[:3]] == [13, 14, 23]
    found = dvrplab.inspect(log, {"fleet": {"setup_time": 2, "types": types}})
    assert [kind["setup_time"] for kind in found["types"]] == [3, 2]


@pytest.mark.parametrize("seed", range(6))
def test_a_disturbed_runs_schedule_passes_the_check(seed):
    disruptions = {"cancel_share": 0.4, "breakdown_share": 0.3, "travel_cv": 0.2}
    keys = {"generate": {"kind": "couriers", "requests": 15}, "fleet.vehicles": 5, "seed": seed}
    keys |= GREEDY | {"disruptions": disruptions, "costs.per_distance": 1}
    run = dvrplab.run(keys, out="day")
    verdict = dvrplab.check(keys, "day/schedule.csv")
    assert (verdict["served"], verdict["violations"]) == (run.summary["served"], [])
    assert verdict["cost"] == pytest.approx(run.summary["cost"])


def test_pairs_without_deadlines_get_one_promise_that_suits_every_day():
    def due(date, **keys):
        day = day_in(text, date=date, **{"depot.at": {"x": 0, "y": 0}}, **keys)
        [note] = [note for note in day.assumptions if note.endswith("(promise).")] or [""]
        return [request.stops[1].latest for request in day.requests], note

    text = "date,release,pickup_x,pickup_y,delivery_x,delivery_y,pickup_earliest\n"
    text += "2024-06-01,9:00,1,0,2,0,\n2024-06-01,9:00,1,0,2,0,14:00\n"
    assert due("2024-06-01")[0] == [585, 885]
    text += "2024-06-02,9:00,1,0,8,0,\n"  # 32 minutes there and back, 10 at stops, 10 to spare
    deadlines, note = due("2024-06-01")
    assert deadlines == [600, 900] and "promised within 60 minutes" in note
    for keys in ({"promise": "none"}, {"costs.per_waiting_hour": 5}):
        assert due("2024-06-01", **keys)[0] == [math.inf] * 2
    assert due("2024-06-02", promise=70) == ([610], "")


def test_pairs_that_are_all_known_at_opening_get_no_promise():
    day = day_in("pickup_x,pickup_y,delivery_x,delivery_y\n1,0,2,0\n")
    assert day.stops[2].latest == math.inf


def test_pairs_of_an_order_log_are_driven_along_the_streets():
    pytest.importorskip("osmium")
    streets = maps.osm(maps.BLOCK, maps.ROUND | {"amb": "oneway=yes"})
    (w_lon, lat), (e_lon, _) = maps.degrees(maps.BLOCK["w"], maps.BLOCK["e"])
    text = "id,release,pickup_lon,pickup_lat,delivery_lon,delivery_lat\n"
    text += f"out,9:00,{w_lon},{lat},{e_lon},{lat}\nback,12:00,{e_lon},{lat},{w_lon},{lat}\n"
    keys = {"travel.streets": streets, "depot.at": {"lat": lat, "lon": w_lon}, "fleet.vehicles": 1}
    run = dvrplab.run(written(text, "pairs.csv"), keys | GREEDY, out="day")
    assert trips(day_in(None, "pairs.csv", **keys)) == pytest.approx(
        [maps.SHORT / 1000, maps.LONG / 1000], abs=0.002
    )
    assert run.summary["served"] == 2
    assert dvrplab.replay("day").summary["distance"] == pytest.approx(1.2, abs=0.005)
