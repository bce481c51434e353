"""A damaged file gives a result or an InputError, and nothing else."""

import os
import random
from pathlib import Path

import pytest

import dvrplab
from tests.running import BAD_DAY, SMALL
from tests.sim.formats.samples import (
    LI_AND_LIM,
    ORDERS,
    PAIRS,
    SARTORI,
    SOLOMON,
    VRPLIB,
    VRPTEST,
    day_in,
    written,
)
from tests.sim.formats.test_schedules import SCHEDULE

ROUNDS = int(os.environ.get("DVRPLAB_FUZZ_ROUNDS", 300))
PIECES = [
    *[
        "0",
        "-1",
        "1e999",
        "nan",
        "9999999999999999999999",
        ",",
        ";",
        ":",
        ".",
        "-",
        '"',
        "'",
        "[",
        "]",
        "{",
        "}",
        "&",
        "*",
        "#",
        "%",
        "/",
        "é",
        "²",
        "depot",
        "null",
    ],
    *("\n", "\t", " ", "\0", "\ufeff", "EOF", "24:61", "1,000", "true", "!!python/x"),
]
SCENARIO = """\
generate: {requests: 5, dod: 50%, window: [0.1, 0.2]}
depot: {opens: 8:00, closes: 17:30}
fleet: &fleet {vehicles: 2, speed: 30}
t_co: 12:00
optimizer:
  name: lns
  evaluations: 1e2
disruptions: {rush_hours: [{from: 9:00, to: 0.5, speed: 60%}]}
sweep: {n_ts: {from: 2, to: 4}, t_ac: [0, 4%]}
"""


def damaged(text, seed):
    rng, data = random.Random(seed), text.encode()
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice(
            [rng.choice(PIECES).encode()] * 3 + [b"", rng.randbytes(1), data[at - 9 : at]]
        )
        data = data[:at] + piece + data[at + rng.choice([0, 1, 1, 2, 5, 40]) :]
    return data


def a_log():
    dvrplab.run(SMALL | {"generate.requests": 4, "n_ts": 3, "disruptions": BAD_DAY}, out="day")
    return Path("day/events.jsonl").read_text()


READERS = {
    "orders": (lambda: ORDERS, day_in),
    "vrptest": (lambda: VRPTEST, day_in),
    "vrplib": (lambda: VRPLIB, day_in),
    "solomon": (lambda: SOLOMON, day_in),
    "pairs": (lambda: PAIRS, day_in),
    "li and lim": (lambda: LI_AND_LIM, day_in),
    "sartori": (lambda: SARTORI, day_in),
    "json": (lambda: dvrplab.generate({"generate.requests": 2}, out="a.json").read_text(), day_in),
    "scenario": (
        lambda: SCENARIO,
        lambda data: dvrplab.study(written(data, "a.yaml"), dry_run=True),
    ),
    "log": (a_log, lambda data: dvrplab.replay(written(data, "a.jsonl"))),
    "schedule": (
        lambda: SCHEDULE,
        lambda data: dvrplab.check(written(VRPTEST, "a.vrp"), written(data)),
    ),
    "matrix": (
        lambda: ",depot,1\ndepot,0,1.5\n1,2,0\n",
        lambda data: day_in("id\n1\n", travel={"distances": written(data, "roads.csv")}),
    ),
}


@pytest.mark.parametrize("kind", READERS)
def test_damage_gives_a_result_or_a_clear_error(kind):
    sample, read = READERS[kind]
    text, messages = sample(), []
    read(text)
    for seed in range(ROUNDS):
        try:
            read(damaged(text, seed))
        except dvrplab.InputError as error:
            messages.append(str(error))
    assert 0 < len(messages) < ROUNDS
    assert all(15 < len(message) < 1000 for message in messages)
