"""Refusing a file's day that makes no sense, unless the scenario insists."""

from collections.abc import Iterator
from itertools import chain

from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.formats.reading import ORDER_LOG, Reading
from sim.model.instance import Instance
from sim.model.policy import Policy
from sim.plausibility import doubts
from sim.plausibility.evidence import Evidence


def insisted_on(day: Instance, t_co: float, scenario: Scenario, reading: Reading) -> Iterator[str]:
    """Yield a note for each doubt that the scenario overrules, and raise for any other."""
    if reading.kind == "log":  # its day has been run, and must always open
        return
    stated = set(scenario.stated_keys())
    evidence = Evidence(
        day,
        Policy(t_co, after_cut_off=scenario.after_cut_off),
        file=str(scenario.instance),
        is_order_log=reading.kind == ORDER_LOG,
        is_one_of_many_days=reading.all_days is not None,
        rows=reading.rows,
        stated=stated,
        assumed=reading.assumed.keys() - stated,
    )
    for name, problem in chain(reading.doubts.items(), doubts(evidence)):
        if name not in (scenario.insist or ()):
            raise InputError(f"{problem}. To run the day as it is, add insist: {name}")
        yield f"Taken as it is, though implausible: {name.replace('_', ' ')} (insist)."
