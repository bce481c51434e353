"""A log, opened. Nothing that it names is imported or run."""

import math
import os
import warnings
from collections.abc import Iterator
from pathlib import Path

from dvrplab.days.observed.ledger import ledger_for
from dvrplab.paths import PathLike
from dvrplab.scenario.draft import Draft
from dvrplab.scenario.files import find_file
from dvrplab.scenario.inputs import POLICY_KEYS
from dvrplab.scenario.setup import setup_on
from dvrplab.scenario.times import time_in_shift
from dvrplab.scenario.values import number_or_clock
from sim.clock import format_time
from sim.errors import InputError, InputWarning
from sim.log.events import Event
from sim.log.reader import LogReader
from sim.log.state import ImpossibleEventError


class Recording:
    """`ledger` follows the events as they are read."""

    def __init__(self, log: PathLike) -> None:
        self.path = find_file(os.fspath(log), Path())
        self.reader = LogReader(self.path)
        self.header, self.instance = self.reader.header, self.reader.instance
        self.scenario = self.header["scenario"]
        unused = "n_ts" if "slice_length" in self.scenario else "slice_length"
        needed = [key for key in POLICY_KEYS if key != unused]
        if missing := [key for key in needed if key not in self.scenario]:
            raise self.reader.error(f"the header is damaged (its scenario has no {missing[0]})")
        try:
            keys = Draft({key: self.scenario[key] for key in needed}).validated()
            self.policy = setup_on(self.instance, keys).policy
        except InputError as error:
            raise self.reader.error(f"the header is damaged ({error})") from None
        self.ledger = ledger_for(self.header, self.instance, self.policy)

    def events(self, until: float = math.inf) -> Iterator[Event]:
        """Yield the events up to a time, each once it has been applied."""
        state, audit = self.ledger.state, self.ledger.audit
        violations, reported = audit.violations, 0
        for event in self.reader:
            if event["t"] > until:
                return
            try:
                state.apply(event)
            except ImpossibleEventError as error:
                raise self.reader.error(f"this {event['event']} cannot be: {error}") from None
            audit.see(event)
            while reported < len(violations):
                violations[reported] += f", on line {self.reader.line}"
                reported += 1
            yield event

    def time(self, at: float | str) -> float:
        """Read a number, a clock time, or a share of the day such as 40%."""
        day = self.instance
        try:
            value = number_or_clock(at)
        except ValueError as error:
            raise InputError(f"at: {error}; give a time, such as 120, 13:30 or 40%") from None
        if isinstance(value, float) and str(at).strip().endswith("%"):
            time = day.opens + value * day.day_length
        else:
            time = time_in_shift(value, day, "at")
        if day.clock and "generate" in self.scenario and 0 <= time < day.opens and time == value:
            # Scripts written for the shipped days of 0.2.0, which opened at 0, count this way.
            time += day.opens
            meant = f"minutes after opening, which is {format_time(time, day.clock)}"
            warnings.warn(f"at: {at} is taken as {meant}.", InputWarning, stacklevel=3)
        if time < day.opens:
            problem = f"at: {at} is before the depot opens, at {format_time(day.opens, day.clock)}"
            if day.clock and isinstance(value, float):
                problem += ". On a day with a clock, a plain number is minutes from midnight"
            raise InputError(f"{problem}. Give a later time, or a share of the day such as 40%.")
        return time
