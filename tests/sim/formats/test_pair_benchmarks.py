from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from sim.model.request import Stop
from tests.days import SHARED, needs_shared
from tests.sim.formats.samples import LI_AND_LIM, SARTORI, day_in, written

BEST_KNOWN = {
    "li-lim/lc101.sol": (10, 828.94),
    "li-lim/lr101.sol": (19, 1650.80),
    "li-lim/lr201.sol": (4, 1253.23),
    "li-lim/lrc101.sol": (14, 1708.80),
    "li-lim/lrc201.sol": (4, 1406.94),
    "li-lim/lr1_2_1.sol": (20, 4819.12),
    "li-lim/lr1_4_1.sol": (40, 10639.75),
    "li-lim/lr1_10_1.sol": (100, 56744.91),
    "sartori/bar-n100-1.6_732.txt": (6, 732),
    "sartori/bar-n200-1.22_1819.txt": (22, 1819),
    "sartori/nyc-n100-4.2_535.txt": (2, 535),
    "sartori/poa-n100-1.12_1582.txt": (12, 1582),
}


def checked(schedule):
    return dvrplab.check(written(LI_AND_LIM, "day.txt"), written(schedule, "schedule.txt"))


def test_li_and_lims_nodes_are_pairs_and_a_vehicle_outweighs_any_distance():
    day = day_in(LI_AND_LIM, "day.txt")
    assert [(r.id, r.size) for r in day.requests] == [("2", 6), ("3", 7)]
    assert day.requests[1].stops == (Stop("pickup", 3, 1, 5, 40), Stop("delivery", 1, 2, 0, 60))
    kind = day.vehicle_type
    assert (kind.vehicles, kind.capacity, kind.reloads, day.closes) == (2, 10, False, 100)
    assert (day.costs.per_vehicle, day.costs.per_distance) == (100, 1)
    assert "a vehicle costs 100 (costs.per_vehicle)." in day.assumptions[0]


def test_sartoris_legs_are_its_minutes_from_row_to_column():
    day = day_in(SARTORI, "day.txt")
    assert day.legs.coordinates[1].tolist() == [2.11, 41.40]
    verdict = dvrplab.check("day.txt", written("Solution\nRoute 1 : 1 2\n", "best.txt"))
    assert (verdict["distance"], verdict["cost"], verdict["violations"]) == (29, 129, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LI_AND_LIM.replace("2\t3\t0\n", "2\t2\t0\n"), "line 3: .* does not name it in return"),
        (LI_AND_LIM.replace("-7", "-6"), "line 5: node 3 picks up 7"),
        (LI_AND_LIM.replace("\t5\t40", "\t50\t40"), "line 5: the window of node 3 ends before"),
        (LI_AND_LIM.replace("0\t1\n4", "0\t1\t9\n4"), "line 5: .* needs 9 numbers"),
        (LI_AND_LIM[: LI_AND_LIM.index("4\t0\t8")], "line 4: .* not there; is the file cut off"),
        (SARTORI.replace("15 13 0\n", ""), "line 10: EDGES has 2 rows, and SIZE is 3"),
        (SARTORI.replace("3 0 12", "3 0"), "line 12: EDGES needs 3 numbers"),
        (SARTORI.replace("EOF", ""), "cut off"),
        (SARTORI.replace("SIZE", "RIDE-TIME: 9\nSIZE"), "RIDE-TIME is not something"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_faulty_file_is_refused_by_its_line(content, message):
    with pytest.raises(InputError, match=message):
        day_in(content, "day.txt")


@pytest.mark.parametrize(
    "schedule",
    [
        "Route 1 : 3 1 2 4",
        "vehicle,request\n1,3\n\uff11,3\n1,2\n1,2\n1,depot\n",
        "vehicle,request,kind\n1,3,Pickup\n1,3,delivery\n1,2,pickup\n1,2,drop-off\n1,depot,depot\n",
    ],
)
def test_a_schedule_names_both_stops_of_a_pair(schedule):
    verdict = checked(schedule)
    assert (verdict["served"], verdict["requests"], verdict["violations"]) == (2, 2, [])
    assert (verdict["distance"], verdict["cost"]) == (3 + 4 + 3 + 4 + 8, 122)


@pytest.mark.parametrize(
    ("routes", "violation"),
    [
        (["1 3 2 4"], "makes the delivery of 3 before its pickup"),
        (["3", "2 4 1"], "vehicle 2 makes the delivery of 3, which vehicle 1 picked up"),
        (["3", "2 4"], "vehicle 1 ends its trip with 3 aboard"),
        (["1", "2 4"], "makes the delivery of 3 before its pickup"),
        (["3 1 1 2 4"], "serves the delivery of 3 again"),
        (["3 3 1", "2 4"], "makes the pickup of 3 again"),
        (["3 2 1 4"], "carries 13 of 10 at the pickup of 2"),
        (["2 4"], "request 3 is not served"),
    ],
)
def test_each_way_to_break_a_pair_is_named(routes, violation):
    verdict = checked("".join(f"Route {n} : {route}\n" for n, route in enumerate(routes, 1)))
    assert violation in "\n".join(verdict["violations"])


def test_a_kind_that_the_request_lacks_is_refused():
    with pytest.raises(InputError, match="row 2, column 'kind': request 3 has a pickup and a"):
        checked("vehicle,request,kind\n1,3,service\n")


@pytest.mark.parametrize("name", ["out.sol", "out.csv"])
def test_a_runs_own_schedule_passes_and_a_sol_has_the_files_nodes(name):
    keys = {"optimizer": "tests.running:Greedy"}
    run = dvrplab.run(written(LI_AND_LIM, "day.txt"), keys)
    run.export(name)
    verdict = dvrplab.check("day.txt", name)
    assert (verdict["cost"], verdict["violations"]) == (pytest.approx(run.summary["cost"]), [])
    assert name != "out.sol" or Path(name).read_text().startswith("Route #1: 2 4 3 1\n")


@needs_shared
@pytest.mark.parametrize("name", BEST_KNOWN)
def test_each_best_known_solution_has_its_listed_vehicles_and_distance(name):
    solution = SHARED / "data" / "pairs" / name
    verdict = dvrplab.check(solution.with_name(solution.name.split(".")[0] + ".txt"), solution)
    assert (verdict["vehicles_used"], round(verdict["distance"], 2)) == BEST_KNOWN[name]
    assert (verdict["served"], verdict["violations"]) == (verdict["requests"], [])
