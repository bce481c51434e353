"""Instance formats: read by their content, written by the file's extension."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from sim.errors import InputError
from sim.files.text import decode, read_bytes
from sim.formats.native import is_native, read_native, write_native
from sim.formats.pair_benchmarks import is_li_and_lim, is_sartori, read_li_and_lim, read_sartori
from sim.formats.reading import Hints, Reading
from sim.formats.solomon import is_solomon, read_solomon
from sim.formats.table import WORKBOOK_MAGIC
from sim.formats.vroom import is_vroom
from sim.formats.vrplib_files import is_vrplib, read_vrplib
from sim.formats.vrptest import is_vrptest, read_vrptest, write_vrptest
from sim.garbage_collector import collecting_seldom
from sim.model.instance import Instance


def _on_first_use(name: str) -> Callable[..., Any]:
    """For the formats that are slow to import."""
    return lambda *given, **named: resolve_name(f"sim.formats.{name}")(*given, **named)


_read_orders: Callable[[Path, Hints], Reading] = _on_first_use("orders.reader:read_orders")
_write_orders = _on_first_use("orders.writer:write_orders")

# The first that recognises the text reads it. Anything else is tried as an order log.
READERS: list[tuple[Callable[[str], bool], Callable[[str, Path], Reading]]] = [
    (is_vroom, _on_first_use("vroom.problem:read_vroom")),
    (is_native, read_native),
    (is_vrptest, read_vrptest),
    (is_vrplib, read_vrplib),
    (is_solomon, read_solomon),
    (is_li_and_lim, read_li_and_lim),
    (is_sartori, read_sartori),
]

# Each is given the labels of the stops' places too, which only an order log has room for.
WRITERS: dict[str, Callable[[Instance, Path, Sequence[str] | None], None]] = {
    ".vrp": lambda instance, path, _: write_vrptest(instance, path),
    ".csv": _write_orders,
    ".tsv": partial(_write_orders, delimiter="\t"),
    ".json": lambda instance, path, _: write_native(instance, path),
}


@collecting_seldom()
def read_instance(path: Path, hints: Hints | None = None) -> Reading:
    hints = hints or Hints()
    return read_other_than_orders(path, hints) or _read_orders(path, hints)


def read_other_than_orders(path: Path, hints: Hints) -> Reading | None:
    data = read_bytes(path)
    if not data.startswith(WORKBOOK_MAGIC):
        text, _ = decode(data, path, hints.encoding)
        for recognises, read in READERS:
            if recognises(text):
                return read(text, path)
    return None


def write_instance(instance: Instance, path: Path, labels: Sequence[str] | None = None) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: the name must end in one of {', '.join(WRITERS)}")
    WRITERS[path.suffix.lower()](instance, path, labels)
