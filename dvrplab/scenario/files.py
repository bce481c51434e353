"""Finding the files that a scenario names."""

import os
import re
from itertools import product
from pathlib import Path

from dvrplab.paths import LOG_NAME
from sim.errors import InputError
from sim.file_names import escaped, unescaped
from sim.files.text import head

_KILBY_SOURCE = (
    " Kilby's instances are on Mendeley Data, record 3fwc3twwn6: download them, and set "
    "DVRPLAB_DATA to their folder."
)


def find_file(name: str, folder: Path) -> Path:
    """Return the first match; for a run's folder, its log."""
    for root, spelt in product(_roots(folder), _spellings(name)):
        path = root / os.path.expanduser(spelt)  # noqa: PTH111 (Path's raises for an unknown user)
        for candidate in (path, path / LOG_NAME, path / f"{LOG_NAME}.gz"):
            if os.path.exists(candidate) and not candidate.is_dir():  # noqa: PTH110 (never raises)
                return candidate
    if any(os.path.isdir(folder / spelt) for spelt in _spellings(name)):  # noqa: PTH112
        raise InputError(f"{name}: is a folder without a log; name a file.")
    raise _not_found(name, folder)


def find_files(pattern: str, folder: Path) -> list[str]:
    """Return the matches in the first place that has any, as names for `find_file`."""
    from glob import glob

    for root, spelt in product(_roots(folder), _spellings(pattern)):
        if names := sorted(glob(spelt, root_dir=root, recursive=True)):  # noqa: PTH207
            return escaped(names)
    raise _not_found(pattern, folder)


def root_of(pattern: str, folder: Path) -> Path:
    """Return the folder in which a name or a pattern is found."""
    from glob import iglob

    for root, spelt in product(_roots(folder), _spellings(pattern)):
        if os.path.exists(root / spelt) or any(iglob(spelt, root_dir=root, recursive=True)):  # noqa: PTH110, PTH207
            return root
    return folder


def is_log(path: Path) -> bool:
    is_named_so = path.name.removesuffix(".gz").endswith(".jsonl")
    return is_named_so or re.search(rb'"event": *"header"', head(path, 200)) is not None


def _spellings(name: str) -> list[str]:
    return list(dict.fromkeys((name, unescaped(name))))


def _roots(folder: Path) -> list[Path]:
    data = Path(os.environ["DVRPLAB_DATA"]) if os.environ.get("DVRPLAB_DATA") else None
    return [folder, *([data, *sorted(data.glob("*/"))] if data else []), Path()]


def _not_found(name: str, folder: Path) -> InputError:
    data = os.environ.get("DVRPLAB_DATA") or "not set"
    hint = _KILBY_SOURCE if name.endswith("D.vrp") else ""
    if Path(name).is_absolute():
        return InputError(f"{name}: there is no such file.{hint}")
    where = f"in {folder.resolve()} or under $DVRPLAB_DATA ({data})"
    return InputError(f"{name}: there is no such file {where}.{hint}")
