"""A study as a notebook displays it: the finding, a chart of its aim, and the settings' table."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dvrplab.formatting import ROUTE_COLOURS, figure, name_of
from dvrplab.notebook import WIDTH, display, dots, label, line, paragraphs, picture, table
from dvrplab.paths import REPORT_NAME
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.findings.finding import finding
from dvrplab.studies.findings.names import Names
from dvrplab.studies.findings.overview import best_first, overview, shown_metrics
from dvrplab.studies.selection.recommendation import recommendation_of
from sim.file_names import escaped

MOST_ROWS, LONGEST_NAME = 12, 38
ROW_HEIGHT, LETTER_WIDTH, FIGURE_WIDTH = 22, 7, 110  # in pixels
_USUAL, _PICKED = ROUTE_COLOURS[:2]


def study_display(analysis: Analysis, folder: Path) -> str:
    outline, report = analysis.outline, folder / REPORT_NAME
    title = ": ".join(filter(None, (outline.name, outline.description)))
    parts = [paragraphs(finding(analysis))]
    if np.isfinite(analysis.overall.means["distance"].mean).any():
        parts += _figures(analysis)
    if report.is_file():
        parts.append(paragraphs([f"Open {escaped(str(report))} for the other charts."]))
    return display(title, *parts)


def _figures(analysis: Analysis) -> list[str]:
    advised, settings = recommendation_of(analysis), overview(analysis)[0]
    pick, count = advised.pick if advised else None, len(analysis.figures.settings)
    shown, level = best_first(analysis, MOST_ROWS, pick), analysis.outline.level
    metric = level.metric if level else shown_metrics(analysis)[0]
    extra = len(settings.rows) - count  # what really happened comes first
    rows = [*settings.rows[:extra], *(settings.rows[extra + index] for index in shown)]
    rest = f" These are {len(shown)} of {count:,} settings; `rows` has all." * (len(shown) < count)
    height = ROW_HEIGHT * (len(shown) + 1)
    return [
        picture(name_of(metric), WIDTH, height, _intervals(analysis, metric, shown, pick)),
        table(rows, settings.header),
        paragraphs([settings.note + rest]),
    ]


def _intervals(
    analysis: Analysis, metric: str, shown: list[int], pick: int | None
) -> Iterator[str]:
    """Draw a row for each setting, with its mean and interval."""
    found, is_ratio = analysis.comparable(metric), analysis.is_ratio(metric)
    ends = np.array([found.low, found.mean, found.high])[:, shown]
    known = ends[np.isfinite(ends)]
    if not known.size:
        return
    names = [Names(analysis.outline).label(analysis.figures.settings[index]) for index in shown]
    names = [n if len(n) <= LONGEST_NAME else f"{n[: LONGEST_NAME - 3]}..." for n in names]
    left = LETTER_WIDTH * (max(map(len, names)) + 3)
    shares = (ends - known.min()) / np.ptp(known) if np.ptp(known) else 0 * ends + 0.5
    title = name_of(metric) + " (baseline = 1)" * is_ratio + ", with its 95% interval"
    yield label(title + "; the recommendation is orange" * (pick is not None), 0, ROW_HEIGHT / 2)
    for row, (index, name) in enumerate(zip(shown, names, strict=True)):
        y, mean = ROW_HEIGHT * (row + 1.5), float(found.mean[index])
        low, middle, high = left + (WIDTH - FIGURE_WIDTH - left) * shares[:, row]
        colour = _PICKED if index == pick else _USUAL
        yield label(name, 0, y)
        if np.isfinite(low + high):
            yield line([(low, y), (high, y)], colour, 2)
        if np.isfinite(mean):
            text = f"{mean:.3f}" if is_ratio else figure(metric, mean, analysis.outline.clock)
            yield dots([(middle, y)], colour, 10) + label(text, WIDTH, y, "end")
