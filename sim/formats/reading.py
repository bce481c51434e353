"""What a reader is told about a file, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from sim.errors import InputError
from sim.formats.numbers import DecimalMark
from sim.model.instance import DEPOT_ID, Instance

DateOrder = Literal["day_first", "month_first"]
DurationUnit = Literal["seconds", "minutes", "hours"]
TimeUnit = Literal["seconds", "minutes", "hours", "hhmm", "excel", "unix"]
DistanceUnit = Literal["km", "m", "miles"]
CoordinateUnit = Literal["km", "m", "miles", "degrees"]

MINUTES_IN = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
KM_IN = {"km": 1.0, "m": 1e-3, "miles": 1.609344}

ORDER_LOG = "order log"
BENCHMARK_CUT_OFF = {"t_co": 0.5, "after_cut_off": "known_at_start"}
NO_CUT_OFF = {"t_co": 1.0, "after_cut_off": "refuse"}


@dataclass(frozen=True)
class Hints:
    """What the scenario settles where a file is silent or ambiguous.

    `opens` and `closes` are the depot's hours in minutes, where the scenario has clock times.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    date: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    time_unit: TimeUnit | None = None
    service_unit: DurationUnit | None = None
    coordinate_unit: CoordinateUnit | None = None
    timezone: str | None = None
    sheet: str | None = None
    where: Mapping[str, list[str]] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)
    opens: float | None = None
    closes: float | None = None
    has_matrix: bool = False


@dataclass(frozen=True)
class Listing:
    """The places of a file in its own order, which a matrix without labels may follow.

    `kept` has the orders of every day that `read.where` keeps, and `ids` all of them.
    `depot_position` is how many of `ids` stand before the depot's row, if it has one.
    """

    ids: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()
    depot_label: str = DEPOT_ID
    depot_position: int = 0


@dataclass(frozen=True)
class Reading:
    """A file's day. Its hours are infinite where the file does not give them."""

    instance: Instance
    kind: str
    defaults: Mapping[str, Any]
    """The scenario keys that go with this kind of file."""
    assumed: Mapping[str, str] = field(default_factory=dict)
    """Each value that the file did not give, by the scenario key that would replace it."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header of each role."""
    rows: Mapping[str, int] = field(default_factory=dict)
    """Where each id stands in the file."""
    loads: tuple[str, ...] = ()
    """The columns that a capacity could be meant for, unless the scenario names one."""
    doubts: Mapping[str, str] = field(default_factory=dict)
    """What only the reader can see to be implausible, by the name to insist on."""
    all_days: Instance | None = None
    """Of a log of several days, the orders that the default hours must fit, each on its own day."""
    listing: Listing = field(default_factory=Listing)


class SeveralDaysError(InputError):
    """The log covers `dates`, and the scenario does not say which of them to take."""

    def __init__(self, message: str, dates: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.dates = dates
