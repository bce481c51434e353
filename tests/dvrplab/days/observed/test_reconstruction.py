"""Real days on a line, worked out on paper: a km takes a minute, and a stop five."""

import json
from pathlib import Path

import pytest

import dvrplab
from tests.running import command, events_in, without_clock

HEADER = "id,x,y,created_at,courier,delivered_at"
ROWS = (
    "a,10,0,2024-06-03 08:00:00,Ann,2024-06-03 09:00:30",
    "b,14,0,2024-06-03 08:10:00,Ann,2024-06-03 09:30:00",
    "c,-6,0,2024-06-03 08:20:00,Bo,2024-06-03 08:40:00",
)
KEYS = {"fleet.speed": 60, "depot": {"at": {"x": 0, "y": 0}, "opens": "8:00", "closes": "18:00"}}


def rebuilt(*rows, header=HEADER, out=None, **keys):
    Path("orders.csv").write_text("\n".join([header, *rows]) + "\n")
    return dvrplab.reconstruct("orders.csv", KEYS | keys, out=out)


def found(run):
    return {finding["kind"]: finding["requests"] for finding in run.summary["findings"]}


def test_a_day_keeps_its_completions_and_infers_the_rest():
    run = rebuilt(*ROWS, out="day")
    assert run.summary["vehicle_names"] == ["Bo", "Ann"]
    assert run.schedule == [
        (1, "c", 509, 515, 515, 520),
        (1, "depot", 520, 526, 526, 526),
        (2, "a", 525.5, 535.5, 535.5, 540.5),
        (2, "b", 561, 565, 565, 570),
        (2, "depot", 570, 584, 584, 584),
    ]
    assert run.summary["waiting_mean"] == pytest.approx((60.5 + 80 + 20) / 3)
    assert (run.summary["distance"], found(run), run.summary["violations"]) == (40, {}, [])
    observed = {e["event"] for e in events_in("day")[1:] if e["source"] == "observed"}
    assert observed == {"release", "unload_end"}
    assert without_clock(dvrplab.replay("day").summary) == without_clock(run.summary)


def test_an_arrival_is_observed_unless_it_cannot_be():
    rows = [f"{row},{time}" for row, time in zip(ROWS, ("08:48", "09:40", ""), strict=True)]
    run = rebuilt(*rows, header=f"{HEADER},arrived_at", out="day")
    assert run.schedule[2] == (2, "a", 518, 528, 528, 540.5)
    arrivals = {e["request"]: e["source"] for e in events_in("day") if e["event"] == "arrive"}
    assert arrivals == {"a": "observed", "b": "inferred", "c": "inferred", "depot": "inferred"}
    assert found(run) == {"times_out_of_order": ["b"]}


@pytest.mark.parametrize(
    ("row", "findings", "wait"),
    [
        ("d,15,0,2024-06-03 08:00,Ann,", {"missing_completion": ["d"]}, None),
        ("d,15,0,2024-06-03 11:00,Ann,2024-06-03 10:00", {"completion_before_order": ["d"]}, 0),
        (
            "d,15,0,2024-06-03 11:00,Ann,1970-01-01 00:00",
            {"completion_before_order": ["d"], "completion_before_day": ["d"]},
            None,
        ),
        ("d,15,0,2024-06-03 08:00,,2024-06-03 10:00", {"missing_vehicle": ["d"]}, 120),
        ("d,40,0,2024-06-03 08:00,Ann,2024-06-03 09:32", {"two_places": ["d"]}, 92),
        ("d,14.1,0,2024-06-03 08:00,Ann,2024-06-03 09:30", {"batch": ["b", "d"]}, 90),
        (
            "d,15,0,2024-06-03 08:00,Ann,2024-06-04 10:00",
            {"completed_day_after": ["d"], "broken_rule": []},
            1560,
        ),
        ("d,15,0,2024-06-03 06:00,Ann,2024-06-03 07:30", {"before_opening": ["d"]}, 90),
    ],
)
def test_what_is_odd_is_counted_and_nothing_is_dropped(row, findings, wait):
    run = rebuilt(*ROWS, row, out="day")
    waits = [60.5, 80, 20, *([] if wait is None else [wait])]
    assert found(run) == findings
    assert (run.summary["requests"], run.summary["served"]) == (4, len(waits))
    assert run.summary["rejections"] == ({"not_completed": 1} if wait is None else {})
    assert run.summary["waiting_mean"] == pytest.approx(sum(waits) / len(waits))
    assert dvrplab.replay("day").summary["violations"] == []


def test_a_completion_after_midnight_is_told_even_before_closing():
    run = rebuilt("d,5,0,2024-06-03 22:00,Ann,2024-06-04 00:30", **{"depot.closes": "2:00"})
    assert (found(run), run.summary["waiting_mean"]) == ({"completed_after_midnight": ["d"]}, 150)


def test_an_order_of_the_day_before_waits_from_then():
    rows = [f"{row},2024-06-03" for row in (*ROWS, "d,15,0,2024-06-02 20:00,Ann,2024-06-03 10:00")]
    run = rebuilt(*rows, header=f"{HEADER},delivery_date", out="day")
    assert found(run) == {"placed_day_before": ["d"]}
    assert dvrplab.replay("day").summary["waiting_mean"] == pytest.approx((160.5 + 14 * 60) / 4)


def test_a_broken_rule_is_a_finding_and_fails_no_command():
    rebuilt(*ROWS)
    keys = ["--set", "fleet={capacity: 1, reloads: false}", "--set", "promise=70"]
    text = command("reconstruct", "orders.csv", *keys, "--out", "day").stdout
    assert "Breaches of the rule '3.8 capacity': 1" in text
    assert "Every rule was kept" not in text
    summary = json.loads(command("replay", "day", "--json").stdout)
    assert [f["requests"] for f in summary["findings"]] == [["b"], ["b"]]
    assert (summary["violations"], summary["late"]) == ([], 1)
    assert "3.8 capacity" in Path("day/report.html").read_text()


@pytest.mark.parametrize("keys", [{"fleet.capacity": 1}, {"loading": "per_request"}])
def test_a_reload_is_inferred_where_the_rules_need_one_and_there_was_time(keys):
    run = rebuilt(ROWS[0], "b,14,0,2024-06-03 09:00,Ann,2024-06-03 10:00", **keys)
    assert [row.request for row in run.schedule] == ["a", "depot", "b", "depot"]
    assert (run.summary["distance"], found(run)) == (48, {})


def test_pairs_follow_their_pickups_and_a_missing_one_is_inferred():
    run = rebuilt(
        "p,1,0,9,0,08:00,Ann,08:20,09:00",
        "q,2,0,5,0,08:00,Ann,08:30,08:45",
        "r,9,0,3,0,08:00,Ann,,10:00",
        header="id,pickup_x,pickup_y,delivery_x,delivery_y,created_at,rider,picked_up_at,done",
    )
    assert [(row.request, row.finish) for row in run.schedule[:-1]] == [
        *(("p", 500), ("q", 510), ("q", 525), ("p", 540), ("r", 589), ("r", 600))
    ]
    assert found(run) == {"missing_pickup": ["r"]}
    assert run.summary["delivery_time_mean"] == pytest.approx((60 + 45 + 120) / 3)


def test_a_run_comes_back_from_its_own_order_log():
    run = dvrplab.run({"generate.requests": 20, "optimizer": "insertion"})
    run.export("day.orders.csv")
    again = dvrplab.reconstruct("day.orders.csv")
    times = [
        {row.request: (row.arrive, row.finish) for row in own.schedule if row.request != "depot"}
        for own in (run, again)
    ]
    assert times[0] == times[1]
    assert again.summary["vehicles_used"] == run.summary["vehicles_used"]


@pytest.mark.parametrize(
    ("header", "keys", "message"),
    [
        ("id,x,y,created_at,note,delivered_at", {}, r"no column for who served.*vehicle\)\. Name"),
        ("id,x,y,created_at,courier,eta", {}, "no column for the time at which"),
        (HEADER, {"volume": 2}, "volume: would change the orders"),
        (HEADER, {"fleet.types": {"a": {"vehicles": 1}, "b": {"vehicles": 1}}}, "which type"),
    ],
)
def test_what_cannot_be_rebuilt_is_refused_by_name(header, keys, message):
    with pytest.raises(dvrplab.InputError, match=message):
        rebuilt(*ROWS, header=header, **keys)


def test_durations_do_not_pass_for_completions():
    rows = [f"o{n},{n},0,09:0{n},Ann,{30 + n}" for n in range(6)]
    with pytest.raises(dvrplab.InputError, match="6 of 6 completions come before their orders"):
        rebuilt(*rows, header="id,x,y,created_at,courier,took", **{"columns.done": "took"})
