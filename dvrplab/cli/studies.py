"""The verbs for many runs: study and fit."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

import dvrplab
from dvrplab.cli import options
from dvrplab.cli.output import note, say, say_assumptions, say_json, say_pairs, say_table, working
from dvrplab.formatting import counted

MOST_ROWS = 60


def study(
    source: options.Source,
    changes: options.Set = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: studies/NAME. Runs in it are kept.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only count the runs.")] = False,
    as_json: options.Json = False,
) -> None:
    """Run a sweep, say what it shows, and recommend a setting."""
    try:
        with working():
            result = dvrplab.study(
                source,
                options.settings(changes),
                out=out,
                jobs=jobs,
                scheduler=scheduler,
                dry_run=dry_run,
                progress=True,
            )
    except KeyboardInterrupt:
        note("Stopped. The finished runs are kept, and the same command goes on from there.")
        raise
    counts = {"folder": str(result.folder), "runs": result.runs, "new": result.new}
    if dry_run:
        text = f"{counted(result.runs, 'run')}; {result.new:,} to simulate into {result.folder}."
        say_json(counts) if as_json else say(text)
        return
    say_assumptions(result._analysis.outline.assumptions, aside=as_json)
    if as_json:
        tables = {"summary": list(result.rows("summary")), "pooled": list(result.rows("pooled"))}
        found = {
            "failed": result.failed,
            "finding": result.finding,
            "recommended": result.recommended,
            "breaking_points": result.breaking_points,
        }
        say_json(counts | found | tables)
    else:
        _say_study(result)
    raise typer.Exit(bool(result.failed))


def _say_study(result: "dvrplab.Study") -> None:
    from dvrplab.studies.findings.overview import overview

    for table in overview(result._analysis):
        say_table(table.header, table.rows[:MOST_ROWS])
        more = " summary.csv has the other rows." if len(table.rows) > MOST_ROWS else ""
        say(textwrap.fill(table.note + more, 100), "")
    say(*(textwrap.fill(sentence, 100, subsequent_indent="  ") for sentence in result.finding), "")
    say(
        f"{counted(result.runs, 'run')}, {result.new:,} simulated now. Open "
        f"{result.folder / 'report.html'} for the charts."
    )


def fit(
    folder: Annotated[
        Path, typer.Argument(metavar="STUDY", help="The folder of a study of two optimizers.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the model, for optimizer.model.")
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Fit a model by which `hyper` picks an optimizer."""
    model = dvrplab.fit(folder, out=out, overwrite=overwrite)
    if as_json:
        say_json(model)
        return
    first, second = (keys["name"] for keys in model["optimizers"])
    terms = "".join(f" {value:+.3f} {name}" for name, value in model["coefficients"].items())
    test = model["leave_one_out"]
    say(f"Distance of {first} / distance of {second} = {model['intercept']:.3f}{terms}")
    say(
        f"Leaving out each of {test['days']:g} days in turn, it chose the shorter on "
        f"{test['right']:.0%}."
    )
    say("Mean distance above the shorter of the two:")
    choices = {
        "the model's choice": "chosen",
        f"always the first, {first}": "first",
        f"always the second, {second}": "second",
    }
    say_pairs((name, f"{test[key] - 1:.2%}") for name, key in choices.items())
