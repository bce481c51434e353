"""The `dvrplab` command. Each verb imports what it needs when it runs, so help is instant."""

import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from dvrplab.cli import days, logs, real_days, shipped, studies
from dvrplab.cli.output import harmless, note_warnings
from dvrplab.version import __version__
from sim.errors import InputError
from sim.garbage_collector import collecting_seldom

app = typer.Typer(
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for verb in (
    *(days.run, studies.study, logs.replay, logs.fork, logs.compare, logs.report, days.check),
    *(days.hindsight, days.generate, days.inspect, studies.fit, shipped.scenarios, shipped.schema),
    *(real_days.reconstruct, real_days.calibrate),
):
    app.command()(verb)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"dvrplab {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Simulate a day of dynamic vehicle routing, ask what if, and replay what happened."""


def main() -> None:
    # As for Ctrl-C: the log says why it ends, and child processes are stopped.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    note_warnings()
    try:
        with collecting_seldom(500_000):  # more than all imports make, and they leave no garbage
            app(prog_name="dvrplab")
    except InputError as error:
        _fail(error, 2)
    except RuntimeError as error:
        from optim.protocol import OptimizerError

        if not isinstance(error, OptimizerError):
            raise
        _fail(error, 1)


def _fail(error: Exception, status: int) -> NoReturn:
    print(f"Error: {harmless(str(error))}", file=sys.stderr)
    sys.exit(status)
