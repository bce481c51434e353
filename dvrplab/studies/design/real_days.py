"""The figures of a study's days as they really went, for `baseline: real`."""

from collections.abc import Iterable

from dvrplab.days.observed.findings import Findings
from dvrplab.days.observed.reconstruction import reconstruction_of
from dvrplab.days.observed.sources import real_day_on
from dvrplab.scenario.draft import Draft
from dvrplab.studies.outline import RealDays
from dvrplab.studies.workers.jobs import Recipe
from sim.errors import InputError
from sim.log.ledger import Ledger

# Under other values of these, a setting has other orders or other distances than the real days.
_OF_THE_DAYS = ("read", "columns", "volume", "redraw", "travel", "rounding")


def refuse_other_days(varied: Iterable[str], draft: Draft) -> None:
    if key := next((key for key in varied if key.partition(".")[0] in _OF_THE_DAYS), None):
        problem = f"the real days compare only with the same orders and roads, and {key} is varied"
        raise draft.error("baseline", problem)


def real_days_of(days: Iterable[tuple[Draft, Recipe]], metrics: tuple[str, ...]) -> RealDays:
    """Each day is measured as a simulated one is, and ends at closing as that does."""
    figures: list[dict[str, float | None] | None] = []
    findings, faults = Findings(), []
    for draft, recipe in days:
        try:
            if recipe.fault:
                raise InputError(recipe.fault)
            real = real_day_on(draft, recipe.scenario, recipe.reading)
            setup, header, events = reconstruction_of(real, until_closing=True)
        except InputError as error:
            figures.append(None)
            faults.append(str(error))
            continue
        ledger = Ledger(setup.instance, setup.policy)
        for event in events:
            ledger.state.apply(event)
        summary = ledger.summary()
        figures.append({metric: summary.get(metric) for metric in metrics})
        findings.include(header["findings"])
    if not any(figures):
        raise InputError(f"baseline: {faults[0]}")
    notes = [finding["text"] for finding in findings.listed(until_closing=True)]
    if faults:
        what = "Days that cannot be rebuilt, and are in no figure or difference of the real days"
        notes.append(f"{what}: {len(faults):,}; first, {faults[0]}")
    return RealDays(figures=figures, findings=notes)
