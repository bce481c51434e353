"""Writing the report of a run or a study."""

from pathlib import Path

from dvrplab.api._overwriting import refuse_to_overwrite
from dvrplab.paths import REPORT_NAME, STUDY_NAME, PathLike
from dvrplab.reports.pages import SIGNATURE
from sim.files.saving import save
from sim.files.text import open_binary


def report(source: PathLike, *, out: PathLike | None = None, overwrite: bool = False) -> Path:
    """Write the page of a log, a run's folder or a study's folder; by default, beside it.

    An earlier report is replaced. Any other file is replaced only with `overwrite`.
    """
    if Path(source, STUDY_NAME).is_file():
        default = Path(source, REPORT_NAME)
        page = _of_study(Path(source), Path(out or default).parent)
    else:
        default, page = _of_log(source)
    path = default if out is None else Path(out)
    refuse_to_overwrite(path, overwrite or _is_report(path))
    save(path, page)
    return path


def _of_study(folder: Path, beside: Path) -> str:
    from dvrplab.reports.study_page import study_page
    from dvrplab.studies.analysis.analysis import Analysis
    from dvrplab.studies.analysis.figures import figures_of
    from dvrplab.studies.outline import read_outline
    from dvrplab.studies.store import Store

    store = Store(folder)
    return study_page(Analysis(figures_of(read_outline(folder), store)), store, beside)


def _of_log(log: PathLike) -> tuple[Path, str]:
    from dvrplab.days.replays.recording import Recording
    from dvrplab.reports.day_page import day_page

    recording = Recording(log)
    stem = recording.path.name.removesuffix(".gz").removesuffix(".jsonl")
    return recording.path.with_name(REPORT_NAME if stem == "events" else f"{stem}.html"), day_page(
        recording
    )


def _is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with open_binary(path) as file:
        return SIGNATURE in file.read(1000)
