"""What is odd about a real day. None of it is an error, and none of it goes unsaid."""

from collections import defaultdict
from collections.abc import Iterable

from sim.log.events import Finding

_EXAMPLES = 3
# What each kind of finding is, and what is done about it.
_KINDS = {
    "missing_completion": ("Orders without a completion", "they count as not served"),
    "completion_before_order": (
        "Orders completed before they were placed",
        "they have no wait",
    ),
    "completion_before_day": (
        "Orders completed before their day began",
        "they count as not served",
    ),
    "missing_vehicle": (
        "Completed orders without a vehicle",
        "they are put on one further vehicle, which has no name",
    ),
    "two_places": (
        "Orders whose vehicle was in two places at once, or could not have come so far so soon",
        "their times are kept",
    ),
    "batch": (
        "Orders completed at the same moment as another of their vehicle's",
        "their sequence is inferred",
    ),
    "times_out_of_order": (
        "Orders with an arrival or a pickup before the order or after the completion",
        "that time is inferred instead",
    ),
    "missing_pickup": (
        "Pairs without a time of pickup",
        "each is taken to be picked up just before its delivery",
    ),
    "placed_day_before": ("Orders placed on an earlier day", "their wait counts from then"),
    "completed_day_after": ("Orders completed on a later day", "their wait counts until then"),
    "completed_after_midnight": (
        "Orders completed after midnight, but before closing",
        "they count like any other",
    ),
    "before_opening": ("Orders served before the depot opens", "the day opens earlier for them"),
}
_UNTIL_CLOSING = {
    "placed_day_before": "they count as known at opening",
    "completed_day_after": "they count as not served on their day",
}


class Findings:
    def __init__(self) -> None:
        self._requests: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def add(self, kind: str, *requests: str) -> None:
        self._requests[kind].update(dict.fromkeys(requests))

    def include(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self.add(finding["kind"], *finding["requests"])

    def listed(self, *, until_closing: bool = False) -> list[Finding]:
        """`until_closing` is for days that are measured as simulated ones are."""
        found = []
        for kind, (what, treatment) in _KINDS.items():
            treatment = _UNTIL_CLOSING.get(kind, treatment) if until_closing else treatment
            if ids := list(self._requests[kind]):
                some = ", ".join(ids[:_EXAMPLES]) + (", ..." if ids[_EXAMPLES:] else "")
                text = f"{what}: {len(ids):,} ({some}); {treatment}."
                found.append(Finding(kind=kind, count=len(ids), text=text, requests=ids))
        return found
