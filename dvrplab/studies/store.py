"""A study's results on disk, one file a run. The result is written last, and marks the run done."""

import os
from pathlib import Path
from typing import Any

import orjson

from dvrplab.paths import RUN_FILES, STUDY_NAME
from dvrplab.studies.outline import Outline, read_outline
from dvrplab.studies.workers.jobs import Outcome
from sim.errors import InputError
from sim.files.saving import save

RESULT_VERSION = 1
TABLE_FILES = {"runs": "runs.csv", "summary": "summary.csv", "pooled": "pooled.csv"}


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def check_folder(self) -> None:
        """Refuse a folder whose files are not a study's to replace."""
        if os.path.lexists(self.folder / STUDY_NAME):
            read_outline(self.folder)
        elif not (self.folder / "runs").is_dir() or not any(self.folder.glob("runs/*/*.json")):
            for name in (*RUN_FILES, *TABLE_FILES.values()):
                if os.path.lexists(self.folder / name):
                    raise InputError(
                        f"{self.folder}: is no study's, and has a {name}. Choose another folder."
                    )

    def put_outline(self, outline: Outline) -> None:
        save(self.folder / STUDY_NAME, outline.model_dump_json(exclude_defaults=True))

    def page_name(self, run: str) -> str:
        return f"runs/{run[:2]}/{run}.html"

    def log_name(self, run: str) -> str:
        return f"runs/{run[:2]}/{run}.jsonl.gz"

    def result(self, run: str) -> dict[str, Any] | None:
        """Return `summary`, `error` and `has_log`; None if there is no whole result."""
        try:
            result = orjson.loads(self._path(run).read_bytes())
        except (OSError, orjson.JSONDecodeError):
            return None
        return (
            result
            if isinstance(result, dict) and result.keys() >= {"summary", "error", "has_log"}
            else None
        )

    def is_done(self, run: str, keep_log: bool) -> bool:
        result = self.result(run)
        return result is not None and result["error"] is None and result["has_log"] >= keep_log

    def put(self, run: str, outcome: Outcome) -> None:
        if outcome.log is not None:
            save(self.folder / self.log_name(run), outcome.log)
        result = {"summary": outcome.summary, "error": outcome.error, "has_log": bool(outcome.log)}
        save(self._path(run), orjson.dumps({"format_version": RESULT_VERSION, **result}))

    def _path(self, run: str) -> Path:
        return self.folder / f"runs/{run[:2]}/{run}.json"
