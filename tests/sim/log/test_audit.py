"""What only a log can show: how much a disruption excuses, the cut-off, and where parcels are."""

import pytest

from sim.log.ledger import Ledger
from sim.model.policy import Policy
from tests.days import day_of


def broken_rules(day, *events, policy=Policy()):  # noqa: B008
    audit = Ledger(day, policy).audit
    for event in events:
        audit.see(event)
    return [violation.partition(":")[0] for violation in audit.violations]


def event(kind, time, vehicle=1, **fields):
    return {"event": kind, "t": time, "vehicle": vehicle, **fields}


def drive(name, depart, arrive, vehicle=1):
    yield event("depart", depart, vehicle, request=name)
    yield event("arrive", arrive, vehicle, request=name)


def serve(name, time, vehicle=1):
    return [event(kind, time, vehicle, request=name) for kind in ("unload_start", "unload_end")]


@pytest.mark.parametrize(("start", "rules"), [(11, []), (11.5, ["window"]), (60, ["window"])])
def test_a_breakdown_excuses_no_more_than_it_lasts(start, rules):
    events = *drive("r1", 0, 10), event("breakdown", 10, until=11), *serve("r1", start)
    assert broken_rules(day_of((10, 0, {"latest": 10})), *events) == rules


@pytest.mark.parametrize(
    "morning",
    [
        [*drive("r1", 0, 10), event("breakdown", 10, until=30)],
        [
            event("depart", 0, request="r1"),
            event("delay", 30, by=20),
            event("arrive", 30, request="r1"),
        ],
    ],
    ids=["breakdown", "delay"],
)
def test_time_that_was_made_up_excuses_nothing(morning):
    events = *morning, *serve("r1", 30), *drive("depot", 95, 105)
    assert broken_rules(day_of((10, 0)), *events) == ["3.3 closing"]


def test_the_cut_off_is_held_both_ways():
    day, refuse = day_of((10, 0, {"release": 60})), Policy(after_cut_off="refuse")
    assert broken_rules(day, *drive("r1", 60, 70), *serve("r1", 70), policy=refuse) == ["cut-off"]
    refusal = event("reject", 60, request="r1", reason="after_cut_off")
    assert broken_rules(day, refusal, policy=refuse) == []
    assert broken_rules(day, refusal, policy=Policy(t_co=0.7, after_cut_off="refuse")) == [
        "cut-off"
    ]


@pytest.mark.parametrize(
    ("until", "leaves", "rules"), [(None, 40, ["cargo"]), (20, 25, ["cargo"]), (20, 30, [])]
)
def test_a_parcel_leaves_the_depot_only_once_it_is_back_there(until, leaves, rules):
    events = [event("commit", 0, request=name) for name in ("r1", "r2", "depot")]
    events += [*drive("r1", 0, 10), event("breakdown", 10, until=until)]
    events += drive("depot", 20, 30) if until else []
    events += [event("commit", leaves, 2, request=name) for name in ("r2", "depot")]
    events += [*drive("r2", leaves, leaves + 20, 2), *serve("r2", leaves + 20, 2)]
    day = day_of((10, 0), (20, 0), loading="per_request")
    assert broken_rules(day, *sorted(events, key=lambda e: e["t"])) == rules
