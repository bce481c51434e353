"""The page of a study: the finding, the tables, and then the charts."""

from markupsafe import Markup

from dvrplab.reports.charts import sections
from dvrplab.reports.pages import render
from dvrplab.spelling import counted
from dvrplab.studies.analysis import Analysis
from dvrplab.studies.finding import finding
from dvrplab.studies.overview import overview


def study_page(analysis: Analysis) -> str:
    from plotly.offline import get_plotlyjs

    figures, outline = analysis.figures, analysis.outline
    sizes = {"setting": len(figures.settings), "day": len(figures.days), "seed": len(outline.seeds)}
    parts = (
        counted(size, noun) for noun, size in sizes.items() if noun != "day" or analysis.is_pooled
    )
    return render(
        "study.html",
        title=outline.name,
        subtitle=" \N{MULTIPLICATION SIGN} ".join(parts),
        description=outline.description,
        finding=finding(analysis),
        tables=overview(analysis),
        sections=list(sections(analysis)),
        assumptions=outline.assumptions,
        plotly=Markup(get_plotlyjs()),
    )
