import gzip
import json
import zlib
from pathlib import Path

import jsonschema
import pytest

import dvrplab
from dvrplab import InputError, schemas
from optim.registry import BUILT_IN
from sim.errors import InputWarning
from tests.running import BAD_DAY, SMALL, command, events_in, without_clock
from tests.sim.formats.samples import VRPTEST, written

LOG = Path("day/events.jsonl")


@pytest.mark.parametrize("disruptions", [{}, BAD_DAY], ids=["calm", "bad"])
@pytest.mark.parametrize("name", sorted(set(BUILT_IN) - {"command"}))
def test_replay_gives_the_live_summary_and_schedule(name, disruptions):
    keys = {"optimizer": {"name": name, "evaluations": 200}, "disruptions": disruptions}
    run = dvrplab.run(SMALL, keys | {"generate.window": 0.4, "latency": 0.3}, out="day")
    again = dvrplab.replay(written(gzip.compress(LOG.read_bytes()), "alone.jsonl.gz"))
    assert again.summary == without_clock(run.summary) | {"complete": True}
    assert again.schedule == run.schedule


def test_every_line_keeps_the_schema():
    dvrplab.run(SMALL | {"disruptions": BAD_DAY, "commitment": "eager"}, out="day")
    schema = jsonschema.Draft202012Validator(json.loads(schemas.schema_file("events").read_text()))
    assert [event for event in events_in("day") if not schema.is_valid(event)] == []
    assert not schema.is_valid({"event": "release", "t": 0})


def test_the_state_at_a_time():
    keys = {"optimizer": "insertion", "commitment": "eager", "t_co": 1, "n_ts": 10}
    dvrplab.run(written(VRPTEST, "two.vrp"), keys, out="day")
    Path("two.vrp").unlink()
    state = dvrplab.replay("day", at=25).state
    assert {k: v for k, v in state["requests"].items() if v} == {
        "committed": ["1"],
        "unknown": ["2"],
    }
    [vehicle] = state["vehicles"]
    assert (vehicle["activity"], vehicle["heading"], vehicle["load"]) == ("driving", "1", 0)
    assert vehicle["position"] == pytest.approx([6 * 5 / 10.404326, 8.5 * 5 / 10.404326])
    assert dvrplab.replay("day", at="40%").summary["served"] == 1
    story = dvrplab.replay("day", request="2").story
    assert [(line["t"], line["text"]) for line in story[:3]] == [
        (70, "is released"),
        (70, "is planned for vehicle 1"),
        (70, "is committed to vehicle 1"),
    ]
    assert dvrplab.replay("day", vehicle=1).story[-1]["text"] == "is back"


def test_a_story_says_why_a_request_was_late():
    keys = {"generate.window": 0.1, "disruptions.rush_hours": {"from": 0, "to": 1, "speed": 0.2}}
    dvrplab.run(SMALL | keys, out="day")
    texts = [line["text"] for n in range(1, 21) for line in dvrplab.replay("day", request=n).story]
    late = [text for text in texts if " late" in text]
    assert len(late) == dvrplab.replay("day").summary["late"] > 0
    assert all("rush hours" in text for text in late)


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_log_cut_at_any_byte_replays_to_its_last_whole_event(is_zipped):
    dvrplab.run(SMALL | {"generate.requests": 2, "n_ts": 2}, out="day")
    whole, events = LOG.read_bytes(), events_in("day")
    data = gzip.compress(whole) if is_zipped else whole
    for size in range(len(data)):
        text = zlib.decompressobj(31).decompress(data[:size]) if is_zipped else data[:size]
        lines = text.count(b"\n") + whole[len(text) :].startswith(b"\n")
        if lines:
            summary = dvrplab.replay(written(data[:size], "cut")).summary
            assert summary["served"] == sum(e["event"] == "unload_end" for e in events[:lines])
            assert summary["complete"] == (lines == len(events))


def tampered(change):
    dvrplab.run(SMALL, out="day")
    events = events_in("day")
    index = next(i for i, event in enumerate(events) if event["event"] == "arrive")
    lines = list(map(json.dumps, events))
    lines[index] = change(events[index], events[index - 1])
    LOG.write_text("\n".join(lines) + "\n")
    return f"line {index + 1}"


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (lambda event, _: json.dumps(event)[:-5], 2),
        (lambda event, _: json.dumps(event | {"request": "nobody"}), 2),
        (lambda event, before: json.dumps(event | {"t": before["t"]}), 1),
    ],
    ids=["damaged", "impossible", "too fast"],
)
def test_a_fault_in_the_middle_is_reported_with_its_line(change, status):
    line = tampered(change)
    done = command("replay", LOG, status=status)
    assert line in done.stdout + done.stderr


def test_a_newer_format_is_refused():
    dvrplab.run(SMALL, out="day")
    LOG.write_text(LOG.read_text().replace('"format_version":1', '"format_version":3', 1))
    with pytest.raises(InputError, match="line 1: the log has format version 3"):
        dvrplab.replay(LOG)


@pytest.mark.parametrize(
    "optimizer", [{"name": "trap:Trap"}, {"name": "command", "args": ["touch", "sprung"]}]
)
def test_opening_a_log_runs_nothing_that_it_names(optimizer):
    dvrplab.run(SMALL, out="day")
    written("open('sprung', 'w')", "trap.py")
    header, *events = events_in("day")
    header["scenario"]["optimizer"] = optimizer
    LOG.write_text("".join(json.dumps(event) + "\n" for event in (header, *events)))
    dvrplab.replay(LOG)
    dvrplab.report(LOG, out="page.html")
    assert dvrplab.run(LOG).scenario["optimizer"]["name"] == "lns"
    with pytest.raises(InputError, match="Name an optimizer again"):
        dvrplab.fork(LOG, at=100)
    assert dvrplab.fork(LOG, {"optimizer": "insertion"}, at=100).summary["served"] == 20
    assert not Path("sprung").exists()


def test_a_log_is_an_instance():
    run = dvrplab.run(SMALL | {"disruptions": BAD_DAY}, seed=3, out="day")
    assert dvrplab.run(LOG).schedule == run.schedule
    assert dvrplab.run(LOG, {"t_co": 0.9}).summary["dod"] > run.summary["dod"]
    assert dvrplab.study(LOG, {"sweep.n_ts": [5, 10], "replications": 2}, jobs=1).failed == 0


def test_a_number_before_opening_is_told_what_it_counts():
    hours = {"depot": {"opens": "8:00", "closes": "18:00"}}
    dvrplab.generate(SMALL | hours, out="orders.csv")
    dvrplab.run("orders.csv", hours | {"optimizer": "insertion"}, out="clock")
    with pytest.raises(InputError, match=r"at 08:00\. .* minutes from midnight\. .* such as 40%"):
        dvrplab.replay("clock", at=250)


def test_a_shipped_day_is_still_forked_by_the_time_since_opening():
    dvrplab.run("bad_day", {"generate.requests": 10, "optimizer": "insertion"}, out="bad")
    with pytest.warns(InputWarning, match="minutes after opening, which is 12:10"):
        fork = dvrplab.fork("bad", {"commitment": "eager"}, at=250)
    assert fork.schedule == dvrplab.fork("bad", {"commitment": "eager"}, at="12:10").schedule
    for early in ("4:10", -5):
        with pytest.raises(InputError, match="before the depot opens"):
            dvrplab.replay("bad", at=early)
