"""Refusing to replace a user's files unasked."""

import os
from pathlib import Path

from dvrplab.paths import RUN_FILES, STUDY_NAME, PathLike
from sim.errors import InputError


def refuse_to_overwrite(path: Path, overwrite: bool) -> None:
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: already exists. Choose another name, or add --overwrite.")


def check_folder(out: PathLike | None, overwrite: bool) -> None:
    if out is None:
        return
    folder = Path(out)
    if os.path.lexists(folder / STUDY_NAME):
        raise InputError(f"{folder}: holds a study. Choose another folder.")
    if not overwrite and any(os.path.lexists(folder / name) for name in RUN_FILES):
        raise InputError(
            f"{folder}: already holds a run. Choose another folder, or add --overwrite."
        )
