"""What a reader is told about a file, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from sim.errors import InputError
from sim.formats.numbers import DecimalMark
from sim.model.history import History
from sim.model.instance import DEPOT_ID, Instance
from sim.model.travel import Floats

DateOrder = Literal["day_first", "month_first"]
DurationUnit = Literal["seconds", "minutes", "hours"]
TimeUnit = Literal["seconds", "minutes", "hours", "hhmm", "excel", "unix"]
DistanceUnit = Literal["km", "m", "miles"]
CoordinateUnit = Literal["km", "m", "miles", "degrees"]

MINUTES_IN = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
KM_IN = {"km": 1.0, "m": 1e-3, "miles": 1.609344}

COORDINATE_DECIMALS = 6  # to which the rows of one place must agree; a tenth of a metre

ORDER_LOG = "order log"
BENCHMARK_CUT_OFF = {"t_co": 0.5, "after_cut_off": "known_at_start"}
NO_CUT_OFF = {"t_co": 1.0, "after_cut_off": "refuse"}
# Work from A to B is due too soon to wait for the next of 40 slices.
ON_DEMAND = NO_CUT_OFF | {"replan_on": ["request"], "n_ts": 120, "t_ac": 0.01}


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
    may_pair_labels: bool = True
    """Whether two columns such as `from` and `to` make pairs of a log without coordinates."""
    units: tuple[str, ...] = ()
    """Those that the fleet's capacities are in."""
    skills: Sequence[str] | None = None
    """Those that the fleet has; None if it says nothing of skills."""
    depots: tuple[str, ...] = (DEPOT_ID,)
    has_loading_time: bool = True
    """Whether a service time on the depot's row counts."""
    reads_outcomes: bool = False
    """Whether what really happened is wanted. If not, a fault in those cells stops nothing."""


class Stamps(NamedTuple):
    """When a vehicle really came to a stop, and was done there; None where the log is silent."""

    arrival: float | None
    done: float | None


class Outcome(NamedTuple):
    """Who really served an order, and when. `stamps` has an entry for each of its stops."""

    vehicle: str
    stamps: tuple[Stamps, ...]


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


@dataclass(frozen=True, eq=False)
class PlaceColumn:
    """A column of an order log that may hold a matrix's labels. Its mappings are by order id."""

    path: Path
    header: str
    labels: Mapping[str, str]
    """Those of every day, and the depot's if it has a row."""
    rows: Mapping[str, int]
    conflicts: Mapping[str, str] = field(default_factory=dict)
    """The fault of each row whose coordinates are not those of its place."""
    depot_id: str = DEPOT_ID
    depot_at: Floats | None = None
    """The depot's coordinates, where the log gives them, if only by an order at its place."""
    notes_if_taken: Mapping[str, str] = field(default_factory=dict)
    """What becomes of each note that calls the column unused."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """The header of each stop's own column, where pairs have one for each end."""

    def fault(self, name: str, problem: str) -> str:
        row = f", row {self.rows[name]}" if name in self.rows else ""
        return f"{self.path}{row}, column '{self.headers.get(name, self.header)}': {problem}"

    def own_fault(self, name: str) -> str | None:
        """Say why a row has no place, whatever the matrix."""
        if name != DEPOT_ID and not self.labels[name]:
            return self.fault(name, "the cell is empty; give the label of the order's place")
        return self.conflicts.get(name)

    def conflict(self, name: str, other_row: int | None) -> str:
        other = "the depot has" if other_row is None else f"on row {other_row}"
        return self.fault(
            name,
            f"'{self.labels[name]}' has other coordinates here than {other}. Make them agree, "
            "empty all but one, or give each place its own label.",
        )


class PastSource(NamedTuple):
    """Where a past day is from. Its releases before `opens` may have been moved up to that.

    `is_dated` tells that its own orders and today's both have a date, and not just a file's name.
    """

    file: str
    date: str
    is_dated: bool
    clock: bool
    units: tuple[str, ...]
    opens: float


@dataclass(frozen=True)
class PastOrders:
    """A forecast's days as their files have them, with a source for each.

    `history` is None where a log has no earlier date. `notes` says what was left out.
    """

    history: History | None
    sources: tuple[PastSource, ...] = ()
    notes: tuple[str, ...] = ()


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
    place_columns: tuple[PlaceColumn, ...] = ()
    """The column that the scenario names as `place`, or else each that is called so."""
    places: Mapping[str, str] = field(default_factory=dict)
    """The label of each id's place, once a column is taken to hold them."""
    matrix_column: str | None = None
    """The header of the column whose labels the matrices go by."""
    date: str = ""
    """As `date` in a scenario has it; empty if the file gives none."""
    past: PastOrders | None = None
    outcomes: Mapping[str, Outcome] = field(default_factory=dict)
    """By id, where the hints ask for them."""


class SeveralDaysError(InputError):
    """The log covers `dates`, and the scenario does not say which of them to take."""

    def __init__(self, message: str, dates: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.dates = dates
