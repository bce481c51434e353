"""Progress on standard error."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Advance = Callable[[float], None]


@contextmanager
def progress_bar(
    label: str, total: float, shown: bool, *, counts: bool = False
) -> Iterator[Advance]:
    """Yield a function that takes the amount done so far."""
    if not shown:
        yield lambda _: None
        return
    if not (counts or _is_watched()):  # rich is slow to import, and would print only the end
        began = time.perf_counter()
        yield lambda _: None
        print(f"{label} took {time.perf_counter() - began:.1f} s.", file=sys.stderr)
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn(label),
        progress.BarColumn(),
        progress.MofNCompleteColumn() if counts else progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
    )
    console = Console(stderr=True)
    with progress.Progress(
        *columns,
        console=console,
        refresh_per_second=4,
        redirect_stdout=False,
        speed_estimate_period=600,
    ) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)


def _is_watched() -> bool:
    return sys.stderr.isatty() or "IPython" in sys.modules or "FORCE_COLOR" in os.environ


@contextmanager
def compile_notice(name: str, shown: bool) -> Iterator[None]:
    """Say so, once, if Numba has to compile inside the block."""
    if not shown or "numba" not in sys.modules:
        yield
        return
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        is_given = False

        def on_start(self, _: Any) -> None:
            if not self.is_given:
                self.is_given = True
                print(f"Compiling {name} for this machine. This happens once.", file=sys.stderr)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield
