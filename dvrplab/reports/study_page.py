"""The page of a study: the finding, the tables, and then the charts."""

from markupsafe import Markup

from dvrplab.formatting import counted
from dvrplab.reports.charts import sections
from dvrplab.reports.pages import render
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.findings.finding import finding
from dvrplab.studies.findings.overview import overview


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
