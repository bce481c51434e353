"""The request on each row of an order log."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from sim.clock import format_time
from sim.formats.orders.amounts import Amounts
from sim.formats.orders.ends import ENDS, End, roles_at
from sim.formats.orders.money import Values
from sim.formats.orders.needs import Needs
from sim.formats.orders.times import Times
from sim.formats.reading import Hints
from sim.formats.table import Row, Table
from sim.model.request import Request, Stop


class RowRequests:
    """Every stop is at place 0, until `at_own_places` numbers those of a day."""

    def __init__(self, table: Table, columns: Mapping[str, int], hints: Hints, clock: bool) -> None:
        self._table, self._clock = table, clock
        self.amounts = {end: Amounts(table, roles_at(end, columns), hints, clock) for end in ENDS}
        self._needs = Needs(table, columns, hints)
        self._values = Values(table, columns["value"], hints) if "value" in columns else None

    def on(self, row: Row, name: str, ends: tuple[End, ...], times: Mapping[str, Times]) -> Request:
        """`times` has each window by its prefix. One without any is the last stop's."""
        stops = []
        for end in ends:
            prefixes = (f"{end}_", "") if end == ends[-1] else (f"{end}_",)
            earliest, latest = _within([times[prefix] for prefix in prefixes if prefix in times])
            if latest < earliest:
                whose = f"{end}'s " if ends[1:] else ""
                raise self._table.error(
                    row[0],
                    None,
                    f"the {whose}window ends at {self._spelt(latest)}, before it starts at "
                    f"{self._spelt(earliest)}. Swap the two; or, if the day runs past midnight, "
                    "give depot.opens and depot.closes.",
                )
            stops.append(Stop(end, 0, self.amounts[end].service(row), earliest, latest))
        if len(times) > 1:
            self._check_ends(row[0], stops, times)
        size = self.amounts["delivery"].size(row)
        value = self._values.of(row) if self._values else 0.0
        return Request(name, times[""].release, size, tuple(stops), value, *self._needs.of(row))

    def _check_ends(self, row: int, stops: list[Stop], times: Mapping[str, Times]) -> None:
        for end in {*ENDS} - {stop.kind for stop in stops}:
            if f"{end}_" in times and any(map(math.isfinite, times[f"{end}_"][1:])):
                problem = f"its {end} is at the depot, and can have no window there. Empty the"
                cure = "window, or give the depot's own place to make the order a pair."
                raise self._table.error(row, None, f"{problem} {cure}")
        if (due := stops[-1].latest) < (ready := stops[0].earliest):
            raise self._table.error(
                row,
                None,
                f"the delivery is due by {self._spelt(due)}, before the pickup can start at "
                f"{self._spelt(ready)}. Correct one of the two windows.",
            )

    def _spelt(self, time: float) -> str:
        return format_time(time, self._clock)


def _within(windows: list[Times]) -> tuple[float, float]:
    earliest = max([times.earliest for times in windows], default=-math.inf)
    return earliest, min([times.latest for times in windows], default=math.inf)


def at_own_places(requests: Iterable[Request]) -> Iterator[Request]:
    """Give each stop the next place, from 1."""
    places = count(1)
    for request in requests:
        own = [Stop(s.kind, next(places), s.service, s.earliest, s.latest) for s in request.stops]
        yield request.at(tuple(own))
