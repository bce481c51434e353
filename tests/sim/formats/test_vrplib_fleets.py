from pathlib import Path

import pytest

import dvrplab
from sim.errors import InputError
from tests.days import SHARED, needs_shared
from tests.sim.formats.samples import day_in, written

# Depots 1 and 2 are 100 apart. Client 3 is 5 from the first; 4 and 5 are 10 and 20 from the second.
TWO_DEPOTS = """\
NAME: two
TYPE: MDVRPTW
DIMENSION: 5
VEHICLES: 3
VEHICLES_MAX_DURATION: 50
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 100 0
3 3 4
4 100 10
5 100 20
DEMAND_SECTION
1 0
2 0
3 1
4 2
5 2
TIME_WINDOW_SECTION
1 0 500
2 0 500
3 0 500
4 0 500
5 300 310
CAPACITY_SECTION
1 1
2 1
3 4
VEHICLES_DEPOT_SECTION
1 1
2 1
3 2
VEHICLES_FIXED_COST_SECTION
1 7
2 7
3 9
VEHICLES_UNIT_DISTANCE_COST_SECTION
1 1
2 1
3 2
DEPOT_SECTION
1
2
-1
EOF
"""
BEST = "Route #1: 2\nRoute #2:\nRoute #3: 3 4\n"
ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 4\n2 3 4\n3 4 5\nEOF"
PRIZES = "PRIZE_SECTION\n1 0\n2 0\n3 0\n4 60\n5 70\nEOF"


def checked(solution, instance=TWO_DEPOTS):
    return dvrplab.check(written(instance, "day.vrp"), written(solution, "day.sol"))


def test_each_route_has_its_own_vehicles_depot_and_prices_and_may_leave_late():
    verdict = checked(BEST + "Cost: 106000\n")
    assert (verdict["cost"], verdict["distance"]) == (7 + 10 + 9 + 2 * 40, 50)
    assert verdict["violations"] == []
    assert verdict["notes"] == ["The file's cost of 106000 is this cost in thousandths."]
    assert "its routes cost 106.00" in checked(BEST + "Cost: 90\n")["notes"][0]


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [("3 4\nVEH", "3 3\nVEH", "capacity"), (": 50", ": 39", "duration"), ("EOF", ALLOWED, "skill")],
)
def test_a_vehicles_own_limits_are_held(old, new, word):
    [violation] = checked(BEST, TWO_DEPOTS.replace(old, new))["violations"]
    assert word in violation


def test_a_prize_of_nothing_may_be_missed_for_nothing():
    verdict = checked("Route #3: 3\n", TWO_DEPOTS.replace("EOF", PRIZES))
    assert (verdict["cost"], verdict["violations"]) == (pytest.approx(9 + 2 * 20 + 70), [])


def test_costs_are_hundredths_only_where_they_look_so():
    mixed = TWO_DEPOTS.replace("MDVRPTW", "HFVRP")
    assert checked(BEST, mixed)["cost"] == 106
    scaled = mixed.replace("1 1\n2 1\n3 2\nDEPOT", "1 100\n2 100\n3 200\nDEPOT")
    assert checked(BEST, scaled)["cost"] == pytest.approx(0.16 + 90)
    assert "hundredths" in day_in(scaled).assumptions[0]


def test_an_exported_solution_keeps_its_vehicles_and_its_cost():
    source = written(TWO_DEPOTS.replace("EOF", ALLOWED), "day.vrp")
    dvrplab.hindsight(source, {"optimizer.evaluations": 2000}).export("own.sol")
    assert Path("own.sol").read_text().startswith("Route #1:\nRoute #2: 2\nRoute #3: ")
    verdict = dvrplab.check(source, "own.sol")
    assert (verdict["cost"], verdict["stated_cost"], verdict["violations"]) == (106, 106, [])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 2\nVEHICLES_FIXED", "3 4\nVEHICLES_FIXED", "vehicle 3 is at 4, which is not a depot"),
        ("VEHICLES: 3\n", "", "needs the key VEHICLES"),
        ("VEHICLES: 3", "VEHICLES: 4", "lacks id 4"),
        ("VEHICLES: 3", "VEHICLES: 3\nCAPACITY: 5", "both given"),
        ("EOF", ALLOWED.replace("1 4", "1 2"), "2 is not a client"),
        ("EOF", "VEHICLES_RELOAD_DEPOT_SECTION\n1 2\nEOF", "a reload at another depot"),
        ("VEHICLES: 3", "VEHICLES: 3\nVEHICLES_MAX_DISTANCE: 5", "limit on a route's length"),
    ],
)
def test_a_fleet_that_makes_no_sense_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        day_in(TWO_DEPOTS.replace(old, new))


@pytest.mark.parametrize("solution", ["Route #4: 2", "Route #1: 2\nRoute #1: 3", "Route: 2"])
def test_a_route_needs_a_vehicle_of_its_own(solution):
    with pytest.raises(InputError, match="by its number, from 1 to 3"):
        checked(solution)


@needs_shared
@pytest.mark.parametrize(
    ("family", "unit", "files"),
    [("HFVRP", 1, 3), ("MDVRPTW", 1000, 2), ("SDVRPTW", 1000, 3), ("PCVRPTW", 10, 1)],
)
def test_the_best_known_solutions_pass_at_their_costs(family, unit, files):
    sources = sorted((SHARED / "data" / "fleets" / family).glob("*.vrp"))
    assert len(sources) == files
    for source in sources:
        verdict = dvrplab.check(source, source.with_suffix(".sol"))
        assert verdict["violations"] == []
        assert verdict["cost"] == pytest.approx(verdict["stated_cost"] / unit, abs=0.005 / unit)


def test_keys_change_the_files_own_types_and_depots_and_leave_the_rest():
    keys = {"fleet.types.type_2": {"vehicles": 2, "costs": {"per_vehicle": 1}}, "depot.closes": 400}
    keys |= {"fleet.types.bike": {"vehicles": 1, "capacity": 1}, "fleet.max_duration": 45}
    day = day_in(TWO_DEPOTS, "day.vrp", **keys)
    rows = [(k.name, k.vehicles, k.capacity, k.max_duration) for k in day.vehicle_types]
    assert rows == [("type_1", 2, 1, 45), ("type_2", 2, 4, 45), ("bike", 1, 1, 45)]
    prices = [(view.costs.per_vehicle, view.costs.per_distance) for view in day.views[:2]]
    assert prices == [(7, 1), (1, 2)]
    assert [(view.depot.place, view.closes) for view in day.views] == [(0, 400), (1, 400), (0, 400)]
