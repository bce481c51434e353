"""The verbs that take a log: replay, fork, compare and report."""

from pathlib import Path
from typing import Annotated, Any

import typer

import dvrplab
from dvrplab.cli import options
from dvrplab.cli.output import note, say, say_json, say_pairs, say_table, working
from sim.clock import format_time

MOST_IDS = 12


def replay(
    log: options.Log,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help=f"Show the state then. {options.AT_HELP}")
    ] = None,
    request: Annotated[
        str | None, typer.Option(metavar="ID", help="Follow a request through the day.")
    ] = None,
    vehicle: Annotated[
        int | None, typer.Option(metavar="N", help="Follow a vehicle through the day.")
    ] = None,
    export: options.Export = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Rebuild and audit a day from its log alone."""
    from dvrplab.cli.summaries import check_exports, say_summary

    check_exports(export, overwrite)
    result = dvrplab.replay(log, at=at, request=request, vehicle=vehicle)
    summary, clock = result.summary, result._instance.clock
    is_following = request is not None or vehicle is not None
    for file in export or ():
        result.export(file)
    if as_json:
        say_json(
            summary
            | ({} if at is None else {"state": result.state})
            | ({"story": result.story} if is_following else {})
        )
        if summary["violations"]:
            note(summary["violations"][0])
    elif is_following and not summary["violations"]:
        say(f"Vehicle {vehicle}" if request is None else f"Request {request}")
        say_pairs(
            [(format_time(line["t"], clock), _told(line)) for line in result.story]
            or [("", "has no events")]
        )
    else:
        say_summary(result, result._remark())
        if at is not None:
            _say_state(result.state)
        elif not summary["complete"]:
            say(f"The log is not complete: {summary.get('failure', 'it is cut off')}.")
    raise typer.Exit(bool(summary["violations"]))


def _told(line: dict[str, Any]) -> str:
    return f"{line['text']} ({line['source']})" if "source" in line else line["text"]


def _say_state(state: dict[str, Any]) -> None:
    say("")
    say_pairs(
        (f"{len(ids):,} {status}", _some(ids))
        for status, ids in state["requests"].items()
        if ids or status == "pending"
    )
    rows = (
        [
            str(v["vehicle"]) + (f" ({v['type']})" if "type" in v else ""),
            f"driving from {v['place']} to {v['heading']}"
            if v["heading"]
            else f"{v['activity']} at {v['place']}",
            f"{v['load']:g}" + (f" ({_some(v['aboard'])})" if v.get("aboard") else ""),
            _some(v["committed"]),
            _some(v["planned"]),
        ]
        for v in state["vehicles"]
    )
    say_table(["Vehicle", "Where", "Load", "Committed", "Planned"], rows, numbers=False)


def _some(ids: list[str]) -> str:
    return ", ".join(ids[:MOST_IDS]) + (", ..." if len(ids) > MOST_IDS else "")


def fork(
    log: options.Log,
    at: Annotated[
        str, typer.Option(metavar="TIME", help=f"Keep what happened before. {options.AT_HELP}")
    ],
    changes: options.Set = None,
    model: Annotated[
        Path | None,
        typer.Option(
            metavar="SCENARIO",
            help="For a real day: take the speed, service time and disruptions of this scenario.",
        ),
    ] = None,
    out: options.Folder = None,
    overwrite: options.Overwrite = False,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Live the rest of a logged day under other settings."""
    from dvrplab.cli.summaries import conclude, present
    from dvrplab.days.observed.model_keys import model_keys
    from dvrplab.days.replays.recording import Recording

    settings = options.settings(changes)
    if model is not None:
        settings = model_keys(model, Recording(log).instance) | settings
    with working():
        result = dvrplab.fork(
            log,
            settings,
            at=at,
            out=out,
            overwrite=overwrite,
            threads=threads,
            progress=True,
        )
    present(result, as_json, how=f"forked at {at}")
    if result.comparison and not as_json:
        say("")
        is_of_real_day = "real_in_model" in result.comparison
        _say_comparison(result.comparison, ("Real" if is_of_real_day else "Parent", "Fork"))
    conclude(result, as_json)


def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help="A log, or a run's folder.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="Another.")],
    as_json: options.Json = False,
) -> None:
    """Show where two logs part, and what came of it."""
    comparison = dvrplab.compare(a, b)
    say_json(comparison) if as_json else _say_comparison(comparison, ("A", "B"))


def _say_comparison(comparison: dict[str, Any], names: tuple[str, str]) -> None:
    from dvrplab.days.summary_text import comparison_notes, comparison_table

    clock, is_repriced = comparison["clock"], not comparison.get("same_prices", True)
    if comparison["first_difference"] is None:
        say("The two logs have the same events.")
        if not comparison["metrics"].get("cost", {}).get("difference") and not is_repriced:
            return
    for key, heading in (
        ("first_difference", "They part at:"),
        ("first_commitment", "The first commitments that differ:"),
    ):
        if parting := comparison[key]:
            say(heading)
            say_pairs(
                (name, _spelt(parting[side], clock)) for name, side in zip(names, "ab", strict=True)
            )
    say_table(*comparison_table(comparison, names))
    for text in comparison_notes(comparison):
        say(text)


def _spelt(numbered: dict[str, Any] | None, clock: bool) -> str:
    if numbered is None:
        return "has no more"
    event = numbered["event"]
    fields = ", ".join(
        f"{key} {value}" for key, value in event.items() if key not in ("t", "event")
    )
    text = (
        f"line {numbered['line']}, at {format_time(event['t'], clock)}: {event['event']} ({fields})"
    )
    return text if len(text) < 110 else f"{text[:105]}...)"


def report(
    source: Annotated[
        Path, typer.Argument(metavar="DIR|LOG", help="A run's or a study's folder, or a log.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: report.html beside it.")
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Write one HTML file that works offline."""
    path = dvrplab.report(source, out=out, overwrite=overwrite)
    say_json({"file": str(path)}) if as_json else say(f"Wrote {path}.")
