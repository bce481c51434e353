"""Each setting's typical and worst day: their pages, and the table that leads to them."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from dvrplab.days.replays.recording import Recording
from dvrplab.formatting import figure, name_of
from dvrplab.reports.day_page import day_page
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.sample_days import SampleDay, sample_days
from dvrplab.studies.findings.names import Names
from dvrplab.studies.findings.overview import best_first, shown_metrics
from dvrplab.studies.selection.recommendation import recommendation_of
from dvrplab.studies.store import Store
from sim.errors import InputError

# So many settings get pages at once. For the others, the table names the logs.
MOST_PAGES = 60


class DayLink(NamedTuple):
    """`page` is a relative address, and `log` a path in the study's folder; either may be empty."""

    text: str
    page: str
    log: str


def _samples(analysis: Analysis) -> tuple[list[dict[str, SampleDay]], int | None]:
    advised, aim = recommendation_of(analysis), shown_metrics(analysis)[0]
    sign, settings = advised.terms.sign if advised else 1, range(len(analysis.figures.settings))
    samples = [sample_days(analysis, setting, aim, sign) for setting in settings]
    return samples, advised.pick if advised else None


def missing_day_pages(analysis: Analysis, store: Store) -> Iterator[tuple[Path, str]]:
    samples, pick = _samples(analysis)
    for setting in best_first(analysis, MOST_PAGES, pick):
        for day in samples[setting].values():
            log, page = (store.folder / name(day.run) for name in (store.log_name, store.page_name))
            if log.is_file() and not page.exists():
                try:
                    yield page, day_page(Recording(log))
                except InputError:  # the table then names the log, and `report` says its fault
                    continue


def day_links(
    analysis: Analysis, store: Store | None, folder: Path
) -> Iterator[tuple[str, list[DayLink]]]:
    """Yield each setting's name with its days, for a page that lies in `folder`."""
    figures, outline, names = analysis.figures, analysis.outline, Names(analysis.outline)
    metrics = dict.fromkeys((shown_metrics(analysis)[0], outline.service.metric))

    def link(setting: int, day: SampleDay) -> DayLink:
        which = f"{names.label(figures.days[day.day])}, " * analysis.is_pooled
        values = {m: float(figures.values[m][setting, day.day, day.seed]) for m in metrics}
        facts = (f"{name_of(m).lower()} {figure(m, v, outline.clock)}" for m, v in values.items())
        text = f"{which}seed {outline.seeds[day.seed]}: {', '.join(facts)}"
        if store is None:
            return DayLink(text, "", "")
        log, page = store.log_name(day.run), store.folder / store.page_name(day.run)
        # With ./ in front, no folder's name can pass for the scheme of an address.
        address = f"./{quote(os.fsencode(os.path.relpath(page.resolve(), folder.resolve())))}"
        return DayLink(text, address * page.is_file(), log * (store.folder / log).is_file())

    for setting, days in enumerate(_samples(analysis)[0]):
        yield names.label(figures.settings[setting]), [link(setting, day) for day in days.values()]
