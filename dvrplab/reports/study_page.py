"""The page of a study: the finding, the charts, and then the tables."""

from pathlib import Path

from markupsafe import Markup

from dvrplab.formatting import counted
from dvrplab.reports.charts.sections import sections
from dvrplab.reports.pages import render
from dvrplab.reports.study_days import day_links
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.findings.finding import finding
from dvrplab.studies.findings.overview import overview
from dvrplab.studies.selection.recommendation import recommendation_of
from dvrplab.studies.store import Store


def study_page(analysis: Analysis, store: Store | None = None, folder: Path = Path()) -> str:
    """The page links to those of the `store`'s days, and is to lie in `folder`."""
    from plotly.offline import get_plotlyjs

    figures, outline = analysis.figures, analysis.outline
    sizes = {"setting": len(figures.settings), "day": len(figures.days), "seed": len(outline.seeds)}
    parts = (
        counted(size, noun) for noun, size in sizes.items() if noun != "day" or analysis.is_pooled
    )
    return render(
        "study.html",
        title=outline.name,
        subtitle=" \N{MULTIPLICATION SIGN} ".join(parts) + (", raced" if outline.race else ""),
        description=outline.description,
        finding=finding(analysis),
        tables=overview(analysis),
        sections=list(sections(analysis, recommendation_of(analysis))),
        days=list(day_links(analysis, store, folder)),
        assumptions=outline.assumptions,
        plotly=Markup(get_plotlyjs()),
    )
