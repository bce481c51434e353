"""What a reader is told about a file, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from sim.formats.numbers import DecimalMark
from sim.instance import Instance

DateOrder = Literal["day_first", "month_first"]
TimeUnit = Literal["seconds", "minutes", "hours", "excel", "unix"]

BENCHMARK_CUT_OFF = {"t_co": 0.5, "after_cut_off": "known_at_start"}
NO_CUT_OFF = {"t_co": 1.0, "after_cut_off": "refuse"}


@dataclass(frozen=True)
class Hints:
    """What the scenario settles where a file is silent or ambiguous."""

    columns: Mapping[str, str] = field(default_factory=dict)
    date: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    time_unit: TimeUnit | None = None
    timezone: str | None = None
    sheet: str | None = None
    has_matrix: bool = False


@dataclass(frozen=True)
class Reading:
    """A file's day. Its hours are infinite where the file does not give them.

    `defaults` are the scenario keys that go with this kind of file. `assumed` explains, by the
    scenario key that would replace it, each value that the file did not give. `all_ids` has the
    requests of every day in the file, in the order of a matrix made for it.
    """

    instance: Instance
    kind: str
    defaults: Mapping[str, Any]
    assumed: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    all_ids: tuple[str, ...] = ()
