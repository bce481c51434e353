"""A day's figures beside its picture, and for a fork, beside those of its parent."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dvrplab.days.notebook.pictures import picture_of
from dvrplab.days.summary_text import (
    comparison_notes,
    comparison_table,
    heading_of,
    notes_on,
    summary_lines,
)
from dvrplab.formatting import counted
from dvrplab.notebook import display, paragraphs, side_by_side, table
from dvrplab.paths import REPORT_NAME
from sim.file_names import escaped
from sim.log.state import State

MOST_NOTES = 5


def day_display(
    state: State,
    summary: Mapping[str, Any],
    scenario: Mapping[str, Any],
    folder: Path | None,
    comparison: Mapping[str, Any] | None,
    remark: str,
) -> str:
    day, violations = state.day, summary["violations"]
    notes = [*notes_on(day, scenario), *(found["text"] for found in summary.get("findings", ()))]
    if violations:
        notes += [f"The day has {counted(len(violations), 'violation')}:", *violations[:MOST_NOTES]]
    if day.assumptions:
        notes.append("`assumptions` lists what was assumed, since the input does not say.")
    if folder is None:
        notes.append("Give `out` a folder to keep the log and get a report that plays the day.")
    elif (folder / REPORT_NAME).is_file():
        notes.append(f"Open {escaped(str(folder / REPORT_NAME))} to watch the day.")
    return display(
        heading_of(day, scenario, remark),
        side_by_side(table(summary_lines(summary, state)), picture_of(state)),
        _beside_parent(comparison) if comparison else "",
        paragraphs(notes),
    )


def _beside_parent(comparison: Mapping[str, Any]) -> str:
    names = "Real" if "real_in_model" in comparison else "Parent", "Fork"
    header, rows = comparison_table(comparison, names)
    return table(rows, header) + paragraphs(comparison_notes(comparison))
