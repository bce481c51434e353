"""What a fork starts from: a logged day's past, and the settings for the rest of it."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from agents.simulation import Past
from dvrplab.days.contradictions import barring_a_fork, contradiction
from dvrplab.days.fork_fleet import fleet_of_fork, refuse_renumbering
from dvrplab.days.replays.recording import Recording
from dvrplab.scenario.changes import changed
from dvrplab.scenario.costs import prices_in, with_costs
from dvrplab.scenario.draft import Draft, Settings
from dvrplab.scenario.inputs import POLICY_KEYS
from dvrplab.scenario.optimizers import Choice, choose, is_safe
from dvrplab.scenario.past.checks import without_history
from dvrplab.scenario.schema import NO_HISTORY
from dvrplab.scenario.setup import Setup, setup_on
from sim.clock import format_time
from sim.errors import InputError
from sim.file_names import escaped
from sim.log.events import Event
from sim.log.reader import lines_of

_SETTINGS = (*POLICY_KEYS, "optimizer", "on_optimizer_error", "disruptions", "seed")
CHANGEABLE = (*_SETTINGS, "fleet", "costs", "forecast")


class Fork(NamedTuple):
    """`header` has the keys that name the parent in the fork's log."""

    setup: Setup
    choice: Choice
    header: dict[str, Any]
    past: Past


def fork_of(parent: Recording, time: float, settings: Settings) -> Fork:
    """Refuse a parent that cannot be forked, and settings that contradict its past."""
    _check_parent(parent, time)
    setup, choice, is_changed = _settings(parent, settings)
    refuse_renumbering(parent.instance, setup.instance, _before(parent, time))
    if fault := contradiction(setup, parent.instance, _before(parent, time), time):
        when = format_time(time, parent.instance.clock)
        raise InputError(f"these settings contradict the day before {when}: {fault}")

    since = parent.header.get("parent", {}).get("settings_since")
    since = time if is_changed or (since is not None and since > time) else since
    header: dict[str, Any] = {"parent": _described(parent, time, since)}
    if parent.header["format_version"] > 1:  # its past may need that version, whatever follows
        header["format_version"] = parent.header["format_version"]
    past = Past(_before(parent, time), time, -math.inf if since is None else since)
    return Fork(setup, choice, header, past)


def _check_parent(parent: Recording, time: float) -> None:
    if parent.header.get("hindsight"):
        raise InputError(
            f"{parent.path}: was planned with hindsight, so it has no dispatcher to fork"
        )
    for _ in parent.events():
        pass
    state, violations = parent.ledger.state, barring_a_fork(parent.ledger)
    if violations:
        raise InputError(f"{parent.path}: breaks the rules ({violations[0]})")
    if time > state.time and not state.complete:
        ends = format_time(state.time, parent.instance.clock, seconds=True)
        raise InputError(f"at: {parent.path} ends at {ends}; fork it no later than that")


def _before(parent: Recording, time: float) -> Iterator[Event]:
    return takewhile(lambda event: event["t"] < time and event["event"] != "end", parent.reader)


def _settings(parent: Recording, settings: Settings) -> tuple[Setup, Choice, bool]:
    """Return the fork's setup and optimizer, and whether they differ from the parent's."""
    logged, given = parent.scenario, changed({}, settings or {})
    keys = dict(logged)
    if parent.instance.costs:  # they may have come from its file, and a null must remove them too
        keys["costs"] = prices_in(parent.instance.costs)
    if not is_safe(logged.get("optimizer")):
        if "name" not in given.get("optimizer", {}):
            raise InputError(
                f"{parent.path}: was planned by {logged.get('optimizer')}, and a log never runs "
                "what it names. Name an optimizer again, with --set optimizer=... and its options."
            )
        keys.pop("optimizer", None)
    draft = Draft(keys, origins={"": f"{parent.path}, line 1"}).changed(settings)
    scenario = draft.validated()
    if fixed := [
        key for key in given if key not in CHANGEABLE and draft.keys.get(key) != keys.get(key)
    ]:
        raise InputError(
            f"{fixed[0]}: describes the day itself, which the past has fixed. A fork can change "
            f"{', '.join(CHANGEABLE)}."
        )
    unpriced = replace(fleet_of_fork(parent.instance, scenario, logged, draft.keys), costs=None)
    if draft.keys.get("forecast") != keys.get("forecast"):
        if scenario.forecast and scenario.forecast.history != NO_HISTORY:
            raise InputError(
                f"forecast: a fork keeps its parent's, or drops it with forecast.history="
                f"{NO_HISTORY}. For another, run the day anew."
            )
        unpriced = without_history(unpriced)
    setup = setup_on(with_costs(unpriced, scenario), scenario)
    choice = choose(scenario.optimizer, draft.folder)
    resolved, day = (
        setup.resolved(choice) | {"replan_on": list(setup.policy.replan_on)},
        setup.instance,
    )
    is_same = (day.vehicle_types, [own.speed for own in day.travel.each], day.costs) == (
        parent.instance.vehicle_types,
        [own.speed for own in parent.instance.travel.each],
        parent.instance.costs,
    )
    is_same &= (day.history is None) == (parent.instance.history is None)
    is_same &= all(resolved.get(key) == logged.get(key) for key in _SETTINGS)
    return setup, choice, not is_same


def _described(parent: Recording, time: float, since: float | None) -> dict[str, Any]:
    digest = hashlib.sha256()
    for line, is_whole in lines_of(parent.path):
        digest.update(line + b"\n" * is_whole)
    return {
        "log": escaped("/".join(parent.path.resolve().parts[-2:])),
        "sha256": digest.hexdigest(),
        "at": time,
        "settings_since": since,
        "scenario": parent.scenario,
    }
