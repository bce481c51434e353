import math
import re
from pathlib import Path

import pytest
import simpy
from hypothesis import example, given
from hypothesis import strategies as st

import agents
from agents.alarm import Alarm
from agents.clock import Clock

times = st.floats(-1e12, 1e12)


@given(times, times)
@example(0.2, 0.9)  # 0.2 + (0.9 - 0.2) is not 0.9
@example(2**-53, 1 + 2**-52)  # no delay at all gives this sum
@example(-1e12, 1e-300)
def test_a_wait_ends_exactly_at_its_time_and_in_its_turn(now, time):
    clock, woken = Clock(now), []

    def waiter(turn):
        yield clock.at(time)
        woken.append((clock.now, turn))

    for turn in (7, 5, 6):
        clock.start(waiter(turn), turn)
    clock.run()
    assert woken == [(max(now, time), turn) for turn in (5, 6, 7)]


def test_turns_do_not_depend_on_when_a_wait_began():
    clock, woken = Clock(0.0), []

    def waiter(turn, *stages):
        for time in stages:
            yield clock.at(time)
        woken.append((clock.now, turn))

    clock.start(waiter(7, 0.9), 7)
    clock.start(waiter(6, 0.2, 0.9), 6)
    clock.start(waiter(5, 0.8, 0.9), 5)
    clock.start(waiter(4, math.inf), 4)
    clock.run()
    assert woken == [(0.9, 5), (0.9, 6), (0.9, 7)]
    assert clock.now == 0.9


def test_a_resource_serves_in_turn_and_its_grants_wait_for_their_turn():
    clock, seen = Clock(0.0), []
    dock = simpy.Resource(clock, capacity=1)

    def van(turn):
        yield clock.at(1.0)
        with dock.request() as request:
            yield request
            seen.append((clock.now, turn))
            yield clock.timeout(2)

    def bystander():
        yield clock.at(3.0)
        seen.append((clock.now, "bystander"))

    clock.start(van(7), 7)
    clock.start(van(5), 5)
    clock.start(bystander(), 6)
    clock.run()
    assert seen == [(1, 5), (3, "bystander"), (3, 7)]


@pytest.mark.parametrize("until", [0.9, math.inf])
def test_an_alarm_cuts_short_a_sleep_and_no_other_wait(until):
    clock, seen = Clock(0.2), []
    alarm = Alarm(clock)

    def sleeper():
        yield from alarm.sleep_until(until)
        seen.append((clock.now, "woken"))
        yield clock.at(2.0)
        seen.append((clock.now, "arrived"))

    def caller(turn):
        for time in (0.5, 1.5):
            yield clock.at(time)
            alarm.ring()
            alarm.ring()
            seen.append((clock.now, turn))

    clock.start(sleeper(), 7)
    clock.start(caller(5), 5)
    clock.start(caller(6), 6)
    clock.run()
    assert seen == [(0.5, 5), (0.5, 6), (0.5, "woken"), (1.5, 5), (1.5, 6), (2, "arrived")]


def test_a_crash_stops_the_clock_before_anyone_else_acts():
    clock, seen = Clock(0.0), []

    def bystander():
        yield clock.timeout(0)
        seen.append("acted")

    def crasher():
        yield clock.timeout(1)
        clock.start(bystander(), 5)
        raise ValueError("crash")

    clock.start(crasher(), 9)
    with pytest.raises(ValueError, match="crash"):
        clock.run()
    assert seen == []


def test_the_agents_leave_the_inside_of_simpy_alone():
    inside = re.compile(r"\.(_now|_queue|_eid|_ok|_value|_active_proc|_defused|callbacks)\b")
    sources = Path(agents.__file__).parent.glob("*.py")
    assert [path.name for path in sources if inside.search(path.read_text())] == []
