"""Printing. Ids and names come from files, so nothing in them is taken as markup or an escape."""

import re
import shutil
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import Any

from sim.errors import InputWarning
from sim.file_names import escaped

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], escaped(text))


def say(*lines: str) -> None:
    print(harmless("\n".join(lines)))


def note(*lines: str) -> None:
    print(harmless("\n".join(lines)), file=sys.stderr)


def note_warnings() -> None:
    """Print our own warnings as plain sentences. Others keep their file and line."""
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            note(f"Warning: {message}")
        else:
            show_other(message, category, *where, **more)

    warnings.showwarning = show
    warnings.simplefilter("always", InputWarning)


def say_json(content: Any) -> None:
    import json

    print(json.dumps(content, allow_nan=False))


def say_pairs(pairs: Iterable[tuple[str, str]]) -> None:
    rows = list(pairs)
    width = max(len(name) for name, _ in rows)
    say(*(f"  {name:<{width}}  {text}" for name, text in rows))


def say_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], *, numbers: bool = True
) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = (
        Column(
            Text(harmless(name)), justify="right" if numbers and index else "left", overflow="fold"
        )
        for index, name in enumerate(header)
    )
    table = Table(
        *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for row in rows:
        table.add_row(*(Text(harmless(cell)) for cell in row))
    Console(width=shutil.get_terminal_size((400, 24)).columns).print(table)


@contextmanager
def working() -> Iterator[None]:
    """Keep standard output for the result, whatever a plug-in prints."""
    with redirect_stdout(sys.stderr):
        yield


def say_assumptions(assumptions: Sequence[str], *, aside: bool = False) -> None:
    if assumptions:
        heading = "Assumed, since the input does not say (the scenario key is in brackets):"
        (note if aside else say)(heading, *(f"  {line}" for line in assumptions), "")
