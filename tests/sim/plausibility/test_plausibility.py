import re

import pytest

import dvrplab
from dvrplab import InputError
from tests.sim.formats.samples import SOLOMON, VRPTEST, day_in, log_of, written

TOWN = log_of("size", *"111111")
METRES = "x,y,created at\n637000,486000,09:00\n641000,489000,10:00\n644000,483000,10:00\n"
MORE_CUSTOMERS = "".join(f"{n} {n} {n % 3} 1 0 150 1\n" for n in range(3, 9))

CASES = {
    "degrees": [
        ("x,y\n19.91,50.08\n19.99,50.03\n", {}, "look like degrees.* read.coordinate_unit"),
    ],
    "far_outlier": [
        (TOWN.replace("50.01,19.88", "51.01,19.88"), {}, "row 5: order A4, at lat 51.01"),
        (TOWN.replace("50.01,", "-50.01,"), {"depot.closes": "18:00"}, "row 5: order A4"),
        (TOWN, {"depot.at": {"lat": 5.06, "lon": 19.9}, "depot.closes": "999:00"}, "the depot"),
        (SOLOMON + MORE_CUSTOMERS + "9 4500 3 1 0 150 1\n", {}, "request 9, at x 4500"),
    ],
    "long_stops": [
        (log_of("service", "180", "300"), {}, "takes 4 hours.* read.service_unit"),
        (log_of("service", "5", "5", "900"), {}, "row 4: order A3 takes 15 hours"),
        (TOWN, {"service_time": 300}, "service_time counts minutes"),
    ],
    "deadline_before_release": [
        (
            log_of("created at,slot", "08:00,9:00-11:00", "18:30,9:00-11:00"),
            {},
            "row 3: order A2 is released at 18:30, after its deadline of 11:00.* columns.release_d",
        ),
        (
            VRPTEST.replace("EOF", "TIME_WINDOW_SECTION\n1 0 15\n2 0 90\nEOF"),
            {},
            "request 1 is released at 20",
        ),
    ],
    "long_day": [
        (METRES, {}, "hours from the depot.* read.coordinate_unit"),
        (
            log_of("earliest,latest", "2024-06-17 09:00,2024-07-17 11:00"),
            {},
            "row 2: order A1 .* would last 30.2 days.* depot.closes",
        ),
    ],
    "too_large": [
        (log_of("weight", "600", "700", "1"), {"fleet.capacity": 1.2}, "2 of 3 .* fleet.capacity"),
    ],
    "out_of_reach": [
        (METRES, {"depot.closes": "18:00"}, "3 of 3 are out of reach.* read.coordinate_unit"),
        (
            log_of("slot", "2:00-4:00", "3:00-5:00", "9:00-11:00"),
            {"depot": {"opens": "8:00", "closes": "18:00"}},
            "outside the depot's hours.* depot.opens",
        ),
        (VRPTEST, {"fleet.speed": 0.01}, "2 of 2 are out of reach.* fleet.speed"),
    ],
}


@pytest.mark.parametrize(
    ("name", "content", "keys", "message"),
    [(name, *case) for name, cases in CASES.items() for case in cases],
    ids=lambda value: value if value in list(CASES) else "",
)
def test_an_implausible_day_is_refused_with_its_cause_unless_insisted_on(
    name, content, keys, message
):
    with pytest.raises(InputError, match=f"{message}.* add insist: {name}$"):
        day_in(content, **keys)
    notes = day_in(content, insist=True, **keys).assumptions
    assert f"Taken as it is, though implausible: {name.replace('_', ' ')} (insist)." in notes


def test_insisting_on_one_doubt_leaves_the_others():
    log = log_of("service", *["300"] * 6).replace("50.01,19.88", "51.01,19.88")
    with pytest.raises(InputError, match="insist: long_stops"):
        day_in(log, insist="far_outlier")
    assert len(day_in(log, insist=["far_outlier", "long_stops"]).orders) == 6


def test_the_log_of_a_day_that_was_insisted_on_needs_no_insisting():
    keys = {"fleet.speed": 0.01, "optimizer": "insertion", "insist": True}
    dvrplab.run(written(VRPTEST), keys, out="day")
    assert dvrplab.run("day").summary["rejected"] == 2
    assert dvrplab.fork("day", at=30).summary["rejected"] == 2


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("x,y\n0.21,0.33\n0.84,0.47\n", {}),
        (TOWN + "".join(f"B{n},{50.3 + n / 4},20,1\n" for n in range(5)), {}),
        (TOWN, {"depot.at": {"lat": 51, "lon": 20}}),
        (log_of("service_min", "180"), {}),
        (log_of("created at", "09:00", "15:00", "16:00"), {"t_co": "10:00"}),
    ],
    ids=["unit square", "a region", "a distant depot", "long jobs", "an early cut-off"],
)
def test_an_unusual_day_that_makes_sense_is_taken(content, keys):
    assert not re.search("implausible", "".join(day_in(content, **keys).assumptions))


@pytest.mark.parametrize("suffix", ["csv", "vrp", "json"])
def test_a_generated_day_reads_back_though_its_last_orders_miss_their_windows(suffix):
    keys = {"generate": {"requests": 300, "window": 0.05}}
    day = day_in(None, dvrplab.generate(keys, out=f"day.{suffix}"), t_co=1)
    assert any(request.latest < request.release for request in day.orders)


def test_a_study_may_push_a_sound_day_out_of_reach_but_not_start_from_an_unsound_one():
    keys = {"optimizer": "insertion", "replications": 1}
    study = dvrplab.study(written(VRPTEST), keys | {"sweep": {"fleet.speed": [0.01, 1]}}, jobs=1)
    assert [(row["status"], row["served"]) for row in study.rows()] == [("ok", 0), ("ok", 2)]
    with pytest.raises(InputError, match="insist: out_of_reach"):
        dvrplab.study("day.csv", keys | {"sweep": {"fleet.speed": [0.01, 0.02]}})
