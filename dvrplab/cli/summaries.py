"""A day's result, as a dispatcher would want it told."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import typer

from dvrplab.api._overwriting import refuse_to_overwrite
from dvrplab.cli.output import say, say_assumptions, say_json, say_pairs
from dvrplab.days.bill_text import cost_in_words
from dvrplab.days.result import Run, check_export
from dvrplab.days.summary_text import heading_of, notes_on, summary_lines
from dvrplab.formatting import counted

MOST_VIOLATIONS = 30


def check_exports(files: Sequence[Path] | None, overwrite: bool) -> None:
    for file in files or ():
        refuse_to_overwrite(check_export(file), overwrite)


def present(run: Run, as_json: bool, exports: Sequence[Path] | None = None, how: str = "") -> None:
    say_assumptions(run.assumptions, aside=as_json)
    if as_json:
        say_json(run.summary)
    else:
        say_summary(run, how or run._remark())
    for file in exports or ():
        run.export(file)


def say_summary(run: Run, how: str) -> None:
    day, summary = run._instance, run.summary
    say(heading_of(day, run.scenario, how))
    say_pairs(summary_lines(summary, run._state))
    for remark in notes_on(day, run.scenario):
        say(remark)
    say_findings(findings := summary.get("findings", ()))
    if summary["violations"] or not findings:
        say_violations(summary["violations"])


def say_findings(findings: Sequence[Mapping[str, Any]]) -> None:
    if findings:
        say("Findings on what really happened:", *(f"  {found['text']}" for found in findings))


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
