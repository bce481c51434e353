"""Instance formats: read by their content, written by the file's extension."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from sim.errors import InputError
from sim.files.text import decode, read_bytes
from sim.formats.native import is_native, read_native, write_native
from sim.formats.orders import read_orders, write_orders
from sim.formats.pair_benchmarks import is_li_and_lim, is_sartori, read_li_and_lim, read_sartori
from sim.formats.reading import Hints, Reading
from sim.formats.solomon import is_solomon, read_solomon
from sim.formats.table import WORKBOOK_MAGIC
from sim.formats.vroom.problem import is_vroom, read_vroom
from sim.formats.vrplib_files import is_vrplib, read_vrplib
from sim.formats.vrptest import is_vrptest, read_vrptest, write_vrptest
from sim.garbage_collector import collecting_seldom
from sim.model.instance import Instance

# The first that recognises the text reads it. Anything else is tried as an order log.
READERS: list[tuple[Callable[[str], bool], Callable[[str, Path], Reading]]] = [
    (is_vroom, read_vroom),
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
    ".csv": write_orders,
    ".tsv": partial(write_orders, delimiter="\t"),
    ".json": lambda instance, path, _: write_native(instance, path),
}


@collecting_seldom()
def read_instance(path: Path, hints: Hints | None = None) -> Reading:
    hints = hints or Hints()
    return read_other_than_orders(path, hints) or read_orders(path, hints)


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
