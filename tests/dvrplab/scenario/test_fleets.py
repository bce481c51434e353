import csv
import math
from pathlib import Path

import pytest
import yaml

import dvrplab
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import gather, set_up
from sim.errors import InputError, InputWarning
from sim.model.fleet import Break, Depot, VehicleType
from tests.sim.formats.samples import written

ORDERS = """id,x,y,created at,Weight (kg),volume_m3,skills,depot
a,0,8,08:00,100,1,cold; Lift,
b,0,-8,09:00,50,,,South
c,3,4,10:00,20,0.5,,north
"""
KEYS = yaml.safe_load("""
depots:
  north: {at: {x: 0, y: 5}, opens: "6:00", closes: "20:00", loading_time: 15, docks: 2}
  South: {at: {x: 0, y: -5}, opens: "8:00", closes: "18:00"}
fleet:
  speed: 30
  capacity: {weight: 800, volume: 6}
  types:
    Van: {vehicles: 2, depot: north, skills: [cold, lift], shift: ["7:00", "15:00"],
          max_duration: 480, breaks: [{length: 30, between: ["11:00", "13:00"]}],
          costs: {per_vehicle: 90}}
    bike: {vehicles: 1, capacity: {weight: 60}, depot: South, speed: 15, returns: false}
optimizer: insertion
""")
TWO = yaml.safe_load("""
depots: {north: {}, south: {}}
fleet: {types: {n: {depot: north}, s: {depot: south}}}
""")
ROADS = ",a,south,b,north\na,0,9,8,1\nsouth,9,0,2,7\nb,8,2,0,6\nnorth,1,7,6,0\n"


def day_of(source, *changes):
    draft = draft_of(source)
    for keys in changes:
        draft = draft.changed(keys)
    return set_up(*gather(draft)).instance


def test_the_keys_and_columns_give_the_fleet_and_its_orders():
    day = day_of(written(ORDERS), KEYS)
    assert day.depots == (Depot(0, 360, 1200, "north", 15, 2), Depot(1, 480, 1080, "south"))
    assert day.travel.coordinates.tolist() == [[0, 5], [0, -5], [0, 8], [0, -8], [3, 4]]
    assert day.vehicle_types == (
        VehicleType(
            *(2, 800, True, "van", "north", (6,), 1, (420, 900), 480, (Break(30, 660, 780),)),
            skills=frozenset({"cold", "lift"}),
            prices=(("per_vehicle", 90),),
        ),
        VehicleType(1, 60, False, "bike", "south", (6,), 0.5, returns=False),
    )
    assert [(r.size, r.further_sizes, sorted(r.skills), r.depot) for r in day.requests] == [
        (100, (1,), ["cold", "lift"], None),
        (50, (0,), [], "south"),
        (20, (0.5,), [], "north"),
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fleet.types.van.depot": "nort"}, "fleet.types.van.depot: .* Did you mean 'north'"),
        ({"fleet.types.van.shift": ["5:00", "15:00"]}, "van.shift: .* depot's hours"),
        ({"fleet.types.van.shift": ["15:00", "14:00"]}, "van.shift: .* ends before"),
        ({"fleet.types.van.shift": "7:00"}, "van.shift: give a first and a last"),
        ({"fleet.types.van.shift": ["7:00", "12:00"]}, "van.breaks: .* working hours of van"),
        ({"fleet.breaks": [{"length": 30, "between": ["9:00", "9:10"]}] * 2}, "fleet.breaks: "),
        ({"fleet.types.van.max_duration": 8}, "max_duration: .* 8 hours as 480"),
        ({"fleet.capacity.pallets": 3}, "no column .* columns.loads.pallets"),
        ({"fleet.types.van.capacity": 3}, "van.capacity: say which unit"),
        ({"columns.loads.pallets": "x"}, "columns.loads.pallets: has no effect"),
        ({"fleet.types.bike.depot": "north"}, "depots.south: has no vehicles"),
        ({"depots.south.at": None}, "depots.south.at: a further depot needs a place"),
        ({"depots.south.docks": 1}, "depots.south.docks: has no effect"),
        ({"depot.opens": "7:00"}, "`depot` or `depots`, not both"),
        ({"fleet.reloads": True}, "fleet.reloads: .* cannot reload"),
        ({"fleet.types.van.speed": 40}, "fleet.speed: has no effect"),
        ({"late_by": 10}, "late_by: has no effect"),
        ({"fleet.types.van.vehicles": 0, "fleet.types.bike.vehicles": 0}, "every type has 0"),
        ({"fleet.types": {"7.5t": {"vehicles": 1}}}, "cannot hold a dot; write 7_5t"),
        ({"fleet.types.van.vehicle": 1}, "Did you mean 'vehicles'"),
        ({"fleet.types.van.costs.per_rejection": 1}, "van.costs.per_rejection: there is no such"),
        ({"fleet.types.x.costs.per_owned_vehicle": 1}, "Give fleet.types.x.vehicles"),
        ({"fleet.types.van.skills": None}, "column 'skills': Skills count only once"),
        ({"depots.south": None, "columns.depot": "depot"}, "row 3, column 'depot': .*'South'"),
    ],
)
def test_a_contradictory_fleet_is_refused_by_its_key(keys, message):
    with pytest.raises(InputError, match=message):
        day_of(written(ORDERS), KEYS, keys)


def test_default_hours_leave_room_for_a_night_shift():
    keys = {"fleet": {"shift": ["7:00", "2:00"], "breaks": {"length": 9, "between": ["0:30"] * 2}}}
    day = day_of(written("x,y,created at\n1,1,09:00\n5,5,10:00\n"), keys)
    assert (day.opens, day.closes, day.vehicle_type.breaks) == (420, 1560, (Break(9, 1470, 1470),))


def test_a_depots_service_time_is_its_loading_time_unless_insisted_away():
    log = written("id,x,y,service\ndepot,0,0,45\na,3,4,5\n")
    assert day_of(log).depot.loading_time == 45
    assert day_of(log, {"depot.loading_time": 5}).depot.loading_time == 5
    assert day_of(log, {"insist": "depot_service"}).depot.loading_time == 0


def test_a_column_under_a_skills_name_says_who_needs_it():
    day = day_of(written("x,y,Refrigerated\n1,1,yes\n5,5,no\n"), {"fleet.skills": "refrigerated"})
    assert [sorted(request.skills) for request in day.requests] == [["refrigerated"], []]


@pytest.mark.parametrize(
    ("log", "keys"),
    [
        ("id\na\nb\n", {}),
        ("place\na\nb\n", {}),
        ("place,date\na,2024-06-17\nb,2024-06-17\nb,2024-06-18\n", {"date": "2024-06-17"}),
        ("id\na\nb\n", {"volume": 2}),
    ],
)
def test_a_matrix_has_each_depot_under_its_name(log, keys):
    day = day_of(written(log), TWO, keys, {"travel.distances": written(ROADS, "roads.csv")})
    legs = [[view.legs.distance(0, stop) for stop in (1, 2)] for view in day.views]
    assert legs == [[1, 6], [9, 2]]


def test_a_matrix_without_a_further_depot_is_refused():
    roads = written("0,1,6\n1,0,8\n6,8,0\n", "roads.csv")
    with pytest.raises(InputError, match=r"depots\.south: .* no row labelled 'south'"):
        day_of(written("id\na\nb\n"), TWO, {"travel.distances": roads})


def test_volume_and_redraw_keep_depots_and_needs():
    day = day_of(written(ORDERS), KEYS, {"volume": 2, "redraw": True})
    assert [day.travel.coordinates[d.place].tolist() for d in day.depots] == [[0, 5], [0, -5]]
    assert day.legs.coordinates[1:4].tolist() == [[0, 8], [0, -8], [3, 4]]
    repeat = day.request_at[day.stop_of["a+1"]]
    assert (repeat.further_sizes, repeat.skills) == ((1,), {"cold", "lift"})


def test_a_files_own_types_and_depots_are_changed_by_name():
    file = dvrplab.generate(written(ORDERS), KEYS, out="day.json")
    keys = {"fleet.types.van.vehicles": 5, "depots.south.loading_time": 3, "t_co": 1}
    day, was = day_of(file, keys), day_of("day.csv", KEYS)
    assert [kind.vehicles for kind in day.vehicle_types] == [5, 1]
    assert day.vehicle_types[1] == was.vehicle_types[1]
    assert [depot.loading_time for depot in day.depots] == [15, 3]
    with pytest.raises(InputError, match="Did you mean 'van'"):
        day_of(file, {"fleet.types.vann.vehicles": 5})


def test_an_order_log_keeps_the_needs_and_says_what_it_loses():
    with pytest.warns(InputWarning, match="no room for the types .* `docks`"):
        copy = dvrplab.generate(written(ORDERS), KEYS, out="copy.csv")
    assert day_of(copy, KEYS).orders == day_of("day.csv", KEYS).orders
    with pytest.raises(InputError, match=r"write \.json"):
        dvrplab.generate("day.csv", KEYS, out="copy.vrp")


def test_a_starter_scenario_gives_the_same_fleet():
    found = dvrplab.inspect(written(ORDERS), KEYS, out="start.yaml")
    assert (found["vehicles"], found["types"][1]["speed"]) == (3, 15)
    assert found["orders"][0]["loads"] == {"weight": 100, "volume": 1}
    again = dvrplab.inspect(Path("start.yaml"))
    assert (again["types"], again["depots"]) == (found["types"], found["depots"])


def test_generated_loads_and_skills_have_their_means_and_leave_the_places():
    keys = {"generate": {"requests": 2000, "loads": {"kg": 50, "m3": 2}, "skills": {"cold": 0.3}}}
    day, plain = day_of(keys), day_of({"generate.requests": 2000})
    sums = [
        sum(c)
        for c in zip(
            *((r.size, *r.further_sizes, len(r.skills)) for r in day.requests), strict=True
        )
    ]
    assert sums == pytest.approx([100_000, 4000, 600], rel=0.07)
    assert (day.travel.coordinates == plain.travel.coordinates).all()
    assert day.vehicle_type.further_capacities == (math.inf,)
    with pytest.raises(InputError, match=r"generate\.loads\.m3"):
        day_of({"fleet.capacity": {"kg": 500, "m3": 4}})


def test_a_fork_changes_prices_and_counts_but_no_working_rules():
    assert dvrplab.run(written(ORDERS), KEYS, out="day").summary["served"] == 3
    keys = {"fleet.types.van.costs.per_vehicle": 10, "fleet.types.bike.vehicles": 2}
    forked = dvrplab.fork("day", keys, at="19:30").summary
    assert (forked["cost_vehicles"], forked["violations"]) == (10, [])
    for keys, message in [
        ({"fleet.types.van.shift": ["7:00", "16:00"]}, "van.shift: the plans before"),
        ({"fleet.types.van.vehicles": 3}, "vehicle 3 is already at work as a bike"),
        ({"fleet.types.bike.vehicles": 0}, "cannot add or drop a type"),
        ({"depots.north.docks": 1}, "depots: describes the day itself"),
    ]:
        with pytest.raises(InputError, match=message):
            dvrplab.fork("day", keys, at="19:30")


def test_a_study_pools_the_queueing_of_its_days():
    """Three vans want one dock at once, so they wait 0, 10 and 20; on the next day, 0 and 10."""
    log = "x,y,date\n" + "3,4,2024-06-17\n" * 3 + "3,4,2024-06-18\n" * 2
    keys = {
        "depot": {"at": {"x": 0, "y": 0}, "opens": "8:00", "closes": "18:00", "loading_time": 10},
        "fleet": {"capacity": 1, "reloads": False},
        "commitment": "eager",
        "optimizer": "insertion",
        "sweep": {"depot.docks": [1, 3]},
        "replications": 1,
    }
    study = dvrplab.study(written(log), keys, out="study", jobs=1)
    assert sorted(row["queueing"] for row in study.rows()) == [0, 0, 10, 30]
    pooled = next(csv.DictReader(Path("study/pooled.csv").read_text().splitlines()))
    assert (float(pooled["queueing_sum"]), float(pooled["queueing_mean_mean"])) == (40, 8)
