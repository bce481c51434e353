import json
import sys
from contextlib import closing
from pathlib import Path

import jsonschema
import pytest

import dvrplab
from dvrplab import InputError, OptimizerError, schemas
from optim.external.command import Command
from optim.external.command.messages import Prices
from sim.model.costs import Costs
from sim.model.policy import Policy
from tests.days import day_of
from tests.dvrplab.studies.workers.test_pools import has_ended, wait_for
from tests.running import PROJECT, SMALL, lived, without_clock
from tests.sim.formats.samples import written

EXAMPLE = {"name": "command", "args": [sys.executable, str(PROJECT / "examples/solver.py")]}
PRELUDE = """\
import os, subprocess, sys, time
helper = subprocess.Popen(["sleep", "100"], stdout=subprocess.DEVNULL)
print(os.getpid(), helper.pid, file=open("pids", "a"), flush=True)
question = input()
"""


def child(code, **options):
    script = written(PRELUDE + code, "child.py")
    return {"optimizer": {"name": "command", "args": [sys.executable, "-u", script], **options}}


def assert_no_child_is_left():
    pids = Path("pids").read_text().split()
    assert pids
    wait_for(lambda: all(map(has_ended, pids)))


def test_the_example_passes_the_hard_days_and_replays():
    assert dvrplab.check_optimizer(EXAMPLE) == []
    run = dvrplab.run(SMALL, {"optimizer": EXAMPLE}, out="day")
    assert run.summary["served"] == 20
    assert without_clock(dvrplab.replay("day").summary) == without_clock(run.summary)


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("sys.exit(3)", "exited with status 3"),
        ("print('hello')", "answered 'hello', which is no plan"),
        ("print('{\"routes\": [[999]]}')", "999, which is not one of the places"),
        ("print('{\"routes\": [[1, 1]]}')", "twice"),
        ("time.sleep(100)", "no answer within 3 s"),
    ],
)
def test_a_bad_child_stops_the_run_and_is_ended(code, cause):
    with pytest.raises(OptimizerError, match=cause):
        dvrplab.run(SMALL, child(code, timeout=3))
    assert_no_child_is_left()


def test_after_a_failure_the_next_epoch_gets_a_new_child():
    keys = child("print('junk'); time.sleep(100)") | {"on_optimizer_error": "insertion"}
    summary = dvrplab.run(SMALL, keys).summary
    assert summary["served"] == 20
    assert summary["fallbacks"] == len(Path("pids").read_text().splitlines()) > 1
    assert_no_child_is_left()


def test_one_child_is_asked_all_day_under_the_schema():
    code = "while True:\n print(question, file=open('asked', 'a'), flush=True)\n"
    code += " print('{\"routes\": []}')\n try: question = input()\n except EOFError: break"
    dvrplab.run(SMALL, child(code))
    schema = json.loads(schemas.schema_file("question").read_text())
    questions = list(map(json.loads, Path("asked").read_text().splitlines()))
    assert [question["time"] for question in questions] == list(range(0, 600, 60))
    jsonschema.validate(questions[3], schema)
    assert len(Path("pids").read_text().splitlines()) == 1
    assert_no_child_is_left()


RECORDING = """\
import json, sys
for line in sys.stdin:
    open("asked", "a").write(line)
    question = json.loads(line)
    wanted = [p for p in question["pending"] if question["places"][p].get("worth") is None]
    print(json.dumps({"routes": [wanted]}), flush=True)
"""


def asked(day, features):
    Path("asked").unlink(missing_ok=True)
    args = [sys.executable, str(written(RECORDING, "recording.py"))]
    with closing(Command(args=args, supported_features=features)) as solver:
        lived(day, Policy(n_ts=4, commitment="eager"), solver)
    return Path("asked").read_text().splitlines()


def test_a_day_with_costs_is_asked_in_version_2():
    day = day_of((3, 4), (0, 9, {"value": 7, "release": 10}), costs=Costs(per_vehicle=80))
    first, second, *_ = map(json.loads, asked(day, ["capacity", "costs"]))
    for question in (first, second):
        jsonschema.validate(question, json.loads(schemas.schema_file("question").read_text()))
        assert question["protocol_version"] == 2
        assert question["costs"] == dict.fromkeys(Prices.__annotations__, 0) | {"per_vehicle": 80}
    assert [place["worth"] for place in first["places"]] == [0, None]
    assert [vehicle["paid_until"] for vehicle in first["vehicles"]] == [None]
    assert (second["places"][1]["worth"], second["places"][1]["release"]) == (7, 10)
    assert [vehicle["paid_until"] for vehicle in second["vehicles"]] == [25, None]


def test_any_other_day_is_asked_in_version_1_whatever_the_solver_declares():
    lines = asked(day_of((3, 4)), ["capacity", "costs"])
    assert lines == asked(day_of((3, 4)), None)
    question = json.loads(lines[0])
    assert question["protocol_version"] == 1
    assert "costs" not in question
    assert list(question["places"][1]) == [
        "id",
        "position",
        "size",
        "service",
        "earliest",
        "latest",
    ]
    assert question["vehicles"] == [{"place": 0, "time": 0, "load": 0, "route": []}]


def test_there_is_no_shell():
    with pytest.raises(InputError, match="there is no shell"):
        dvrplab.run(SMALL, {"optimizer": {"name": "command", "args": ["touch a; touch b"]}})
