"""A day that the caller steps through."""

import pytest

import dvrplab
from dvrplab import InputError, OptimizerError, Plan
from tests.running import BAD_DAY, SMALL, built, events_in, without_clock

UNNAMED = {key: value for key, value in SMALL.items() if key != "optimizer"}


def finish(day, optimizer=None):
    optimizer = optimizer or built("insertion")
    while day.snapshot is not None:
        day.step(optimizer.plan(day.snapshot))
    return day.result()


@pytest.mark.parametrize("name", ["insertion", "lns"])
@pytest.mark.parametrize(
    "more", [{}, {"disruptions": BAD_DAY, "latency": 0.5, "replan_on": ["disruption"]}]
)
def test_stepping_by_hand_gives_the_folder_that_run_gives(tmp_path, name, more):
    settings = more | {"optimizer": {"name": name, "evaluations": 400}}
    whole = dvrplab.run(SMALL, settings, seed=3, out=tmp_path / "run")
    stepped = finish(dvrplab.start(SMALL, settings, seed=3, out=tmp_path / "hand"), built(name))
    assert stepped.folder == tmp_path / "hand"
    assert without_clock(stepped.summary) == without_clock(whole.summary)
    assert {f.name for f in stepped.folder.iterdir()} == {f.name for f in whole.folder.iterdir()}
    for file in ("events.jsonl", "schedule.csv"):
        assert (stepped.folder / file).read_bytes() == (whole.folder / file).read_bytes()


def test_the_log_does_not_credit_the_default_optimizer(tmp_path):
    stepped = finish(dvrplab.start(UNNAMED, out=tmp_path))
    assert stepped.scenario["optimizer"] == {"name": "by_hand"}
    assert without_clock(dvrplab.replay(tmp_path).summary) == without_clock(stepped.summary)
    with pytest.raises(InputError, match="Name an optimizer again"):
        dvrplab.fork(tmp_path, at=0.3)


def test_a_faulty_plan_can_be_put_right(tmp_path):
    day = dvrplab.start(SMALL, out=tmp_path / "hand")
    snapshot = day.snapshot
    with pytest.raises(OptimizerError, match=r"at time 0: its plan has request 1 twice\. The day"):
        day.step(Plan([[1], [1]]))
    assert day.snapshot is snapshot
    finish(day)
    dvrplab.run(SMALL, out=tmp_path / "run")
    assert events_in(tmp_path / "hand") == events_in(tmp_path / "run")


def test_there_is_no_result_before_the_end_and_no_step_after_it():
    day = dvrplab.start(SMALL)
    with pytest.raises(InputError, match="waits for a plan at time 0"):
        day.result()
    assert finish(day) is day.result()
    with pytest.raises(InputError, match="takes no more plans"):
        day.step(Plan([]))


def test_a_day_left_halfway_says_so_and_can_be_forked(tmp_path):
    with dvrplab.start(SMALL, out=tmp_path) as day:
        for _ in range(3):
            day.step(built("insertion").plan(day.snapshot))
        time = day.snapshot.time
    assert events_in(tmp_path)[-1] == {"t": time, "event": "failure", "cause": "abandoned"}
    with pytest.raises(InputError, match=r"no result \(abandoned\)"):
        day.result()
    assert dvrplab.fork(tmp_path, at=time).schedule == dvrplab.run(SMALL).schedule


def test_a_day_that_needs_no_plan_is_over_at_once():
    day = dvrplab.start(SMALL, {"fleet.capacity": 1e-3, "insist": True})
    assert day.snapshot is None
    assert day.result().summary["served"] == 0


def test_an_earlier_run_is_not_overwritten_unasked(tmp_path):
    dvrplab.run(SMALL, out=tmp_path)
    before = events_in(tmp_path)
    with pytest.raises(InputError, match="already holds a run"):
        dvrplab.start(SMALL, out=tmp_path)
    assert events_in(tmp_path) == before
