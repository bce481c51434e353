import pytest

import dvrplab
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import prepare
from tests.running import Greedy, events_in, lived

ORDERS = "id,x,y,release\na,1,1,09:00:00\nb,2,1,09:00:01\n"
PLAIN = {"generate.requests": 6, "optimizer": "insertion"}


def day_of(tmp_path, orders=ORDERS, **keys):
    (tmp_path / "day.csv").write_text(orders)
    hours = {"opens": "8:00", "closes": "11:30", "at": {"x": 0, "y": 0}}
    setup, _ = prepare(draft_of({"instance": str(tmp_path / "day.csv"), "depot": hours} | keys))
    return setup


class Watching(Greedy):
    def __init__(self):
        self.seen = {}

    def plan(self, snapshot):
        self.seen[snapshot.time] = snapshot
        return super().plan(snapshot)


def test_plans_come_at_each_multiple_and_see_what_is_released_just_then(tmp_path):
    setup, watching = day_of(tmp_path, slice_length=60, latency=0.25), Watching()
    day = lived(setup.instance, setup.policy, watching)
    assert [event["t"] for event in day.of("epoch")] == [480, 540, 600, 660]
    assert [request.release for request in watching.seen[540].known.requests] == [540]
    assert watching.seen[540].budget_share == 1 / 4  # the half slice at the end counts whole
    assert watching.seen[540].next_plan == 615


def test_rounding_puts_no_release_after_its_boundary(tmp_path):
    """Three times 0.7 is a hair less than 2.1."""
    orders = "id,x,y,release\n" + "".join(f"{n},1,1,{0.7 * n:.1f}\n" for n in range(1, 10))
    setup = day_of(tmp_path, orders, slice_length=0.7, depot={"opens": 0, "closes": 50})
    day = lived(setup.instance, setup.policy, Greedy())
    epochs = [event["t"] for event in day.of("epoch")]
    waits = [min(t - r.release for t in epochs if t >= r.release) for r in day.day.requests]
    assert max(waits) < 1e-9


def test_one_layer_cannot_give_both_and_a_later_one_replaces_the_other():
    with pytest.raises(dvrplab.InputError, match="`n_ts` or `slice_length`, not both"):
        dvrplab.run({"n_ts": 40, "slice_length": 10})
    for first, second, slices in (
        ({"n_ts": 7}, {"slice_length": 250}, 3),
        ({"slice_length": 250}, {"n_ts": 7}, 7),
        ({"generate.kind": "meals"}, {"slice_length": 60}, 13),
    ):
        setup, _ = prepare(draft_of(first, second))
        assert setup.policy.slices(setup.instance) == slices
    with pytest.raises(dvrplab.InputError, match="more than 100,000 slices; give at least"):
        dvrplab.run({"slice_length": 0.001})


def test_a_log_keeps_it_and_a_fork_may_replace_it(tmp_path):
    def epochs(name):
        return [event["t"] for event in events_in(tmp_path / name) if event["event"] == "epoch"]

    dvrplab.run(PLAIN, {"slice_length": 250}, out=tmp_path / "day")
    header, *events = events_in(tmp_path / "day")
    assert header["format_version"] == 2 and "n_ts" not in header["scenario"]
    dvrplab.fork(tmp_path / "day", at=100, out=tmp_path / "same")
    assert events_in(tmp_path / "same")[1:] == events
    dvrplab.fork(tmp_path / "day", {"n_ts": 3}, at=100, out=tmp_path / "thirds")
    dvrplab.run(tmp_path / "day", out=tmp_path / "again")
    assert epochs("thirds")[:4] == [0, 100, 200, 400]
    assert epochs("again") == epochs("day") and epochs("day")[:2] == [0, 250]
