"""A day's result, as a dispatcher would want it told."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import typer

from dvrplab.api._overwriting import refuse_to_overwrite
from dvrplab.cli.output import say, say_assumptions, say_json, say_pairs
from dvrplab.days.bill_text import cost_in_words, note_on_no_costs
from dvrplab.days.fleet_text import used_by_type
from dvrplab.days.result import Run, check_export
from dvrplab.formatting import counted, figure
from sim.clock import format_time
from sim.model.rejection import EXPLANATIONS

MOST_VIOLATIONS = 30


def check_exports(files: Sequence[Path] | None, overwrite: bool) -> None:
    for file in files or ():
        refuse_to_overwrite(check_export(file), overwrite)


def present(run: Run, as_json: bool, exports: Sequence[Path] | None = None, how: str = "") -> None:
    say_assumptions(run.assumptions, aside=as_json)
    if as_json:
        say_json(run.summary)
    else:
        say_summary(run, how)
    for file in exports or ():
        run.export(file)


def say_summary(run: Run, how: str) -> None:
    day, summary = run._instance, run.summary
    hours = " to ".join(format_time(time, day.clock) for time in (day.opens, day.closes))
    say(f"{day.name}: {counted(summary['requests'], 'request')}, {hours}, {how}")
    say_pairs(_lines(summary, day.clock, used_by_type(run._state)))
    if unpriced := note_on_no_costs(day, run.scenario):
        say(unpriced)
    say_findings(findings := summary.get("findings", ()))
    if summary["violations"] or not findings:
        say_violations(summary["violations"])


def say_findings(findings: Sequence[Mapping[str, Any]]) -> None:
    if findings:
        say("Findings on what really happened:", *(f"  {found['text']}" for found in findings))


def _lines(summary: dict[str, Any], clock: bool, by_type: str) -> Iterator[tuple[str, str]]:
    def shown(metric: str) -> str:
        return figure(metric, summary[metric], clock)

    yield "Served", f"{shown('served')} ({shown('share_served')})"
    for reason, count in summary["rejections"].items():
        yield "Rejected", f"{count:,}: {EXPLANATIONS[reason]}"
    if summary["cancelled"]:
        yield "Cancelled", shown("cancelled")
    if summary.get("cancelled_too_late"):
        yield "Cancelled late", f"{shown('cancelled_too_late')}, with the cargo already aboard"
    if "cost" in summary:
        yield "Cost", cost_in_words(summary)
    yield "Distance", shown("distance")
    if summary["vehicles_used"]:
        reloads = f", with {counted(summary['reloads'], 'reload')}" if summary["reloads"] else ""
        yield (
            "Vehicles",
            f"{shown('vehicles_used')}, busy {shown('utilisation')} of the day{reloads}",
        )
        if by_type:
            yield "By type", by_type
    if "queueing" in summary:
        yield (
            "Queueing",
            f"{shown('queueing')} for a dock in all, {shown('queueing_mean')} a loading",
        )
    if summary.get("pairs_served"):
        yield (
            "Delivery",
            f"{shown('delivery_time_mean')} after release on average; 95% within "
            f"{shown('delivery_time_p95')}, all within {shown('delivery_time_max')}",
        )
        yield (
            "Aboard",
            f"{shown('time_aboard_mean')} on average, {shown('time_aboard_max')} at most",
        )
    if summary["served"] > summary.get("pairs_served", 0):
        until = "completion" if "findings" in summary else "service"
        yield (
            "Waiting",
            f"{shown('waiting_mean')} on average from release to {until}; 95% within "
            f"{shown('waiting_p95')}",
        )
    if summary["late"]:
        yield "Late", f"{counted(summary['late'], 'request')}, by up to {shown('lateness_max')}"
    if summary["overtime"]:
        yield "Overtime", f"{shown('overtime')} in all"
    if summary["breakdowns"]:
        yield "Breakdowns", shown("breakdowns")
    yield "Dynamism", f"{shown('dod')} of the requests came in after opening"
    if summary["fallbacks"]:
        yield (
            "Fallbacks",
            f"the optimizer failed at {counted(summary['fallbacks'], 'epoch')}, and "
            "insertion planned",
        )
    if "seconds_total" in summary:
        yield (
            "Computing",
            f"{summary['seconds_total']:.1f} s, {counted(summary['evaluations'], 'evaluation')}",
        )


def say_verdict(verdict: dict[str, Any]) -> None:
    served = f"{verdict['served']:,} of {counted(verdict['requests'], 'request')} served"
    vehicles = counted(verdict["vehicles_used"], "vehicle")
    say(f"Distance {verdict['distance']:,.2f}; {served} by {vehicles}.")
    if "cost" in verdict:
        say(f"Cost {cost_in_words(verdict)}.")
    for note in verdict["notes"]:
        say(note)
    say_violations(verdict["violations"])


def say_violations(violations: Sequence[str]) -> None:
    if not violations:
        say("Every rule was kept.")
        return
    say(
        f"{counted(len(violations), 'violation')}:",
        *(f"  {v}" for v in violations[:MOST_VIOLATIONS]),
    )
    if len(violations) > MOST_VIOLATIONS:
        say("  --json lists the rest.")


def conclude(run: Run, as_json: bool) -> None:
    if not as_json:
        where = (
            run.folder
            and f"Saved in {run.folder}. Open {run.folder / 'report.html'} to watch the day."
        )
        say(where or "Add --out DIR to keep the log and get a report that plays the day.")
    raise typer.Exit(bool(run.summary["violations"]))
