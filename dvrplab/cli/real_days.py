"""The verbs that take an order log of what really happened: reconstruct and calibrate."""

from pathlib import Path
from typing import Annotated

import typer

import dvrplab
from dvrplab.cli import options
from dvrplab.cli.output import say, say_assumptions, say_json, say_table, working

Orders = Annotated[
    str,
    typer.Argument(
        metavar="ORDERS",
        help="An order log with a vehicle and a completion time, or a scenario that names one.",
    ),
]


def reconstruct(
    source: Orders,
    changes: options.Set = None,
    out: options.Folder = None,
    overwrite: options.Overwrite = False,
    export: options.Export = None,
    as_json: options.Json = False,
) -> None:
    """Rebuild a day as it really went, as a log."""
    from dvrplab.cli.summaries import check_exports, conclude, present

    check_exports(export, overwrite)
    with working():
        result = dvrplab.reconstruct(
            source, options.settings(changes), out=out, overwrite=overwrite
        )
    present(result, as_json, export, "as it really went")
    conclude(result, as_json)


def calibrate(
    source: Orders,
    changes: options.Set = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the scenario here, and its report beside it."),
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Fit the speed, service time, hours and fleet to real days, and test the fit."""
    from dvrplab.calibration.wording import figure_rows
    from dvrplab.cli.summaries import say_findings

    found = dvrplab.calibrate(source, options.settings(changes), out=out, overwrite=overwrite)
    say_assumptions(found["assumptions"], aside=as_json)
    if as_json:
        say_json(found)
        return
    say(found["description"])
    say_table(["", "Fitted", "How it was found"], figure_rows(found), numbers=False)
    say("", *found["trust"])
    say_findings(found["findings"])
    if out is None:
        say("Add --out FILE to write the scenario, and a report with plots.")
    else:
        say(f"Wrote {found['file']}. Open {found['report']} for the plots.")
