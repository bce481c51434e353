"""Results on disk, each under the hash of all that it was made from.

An entry appears whole or not at all, so processes share the folder without a lock. It begins with
its own checksum. A folder that cannot be written only costs time.
"""

import hashlib
import io
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

import numpy as np

from sim.errors import InputError
from sim.files.saving import saving

MOST_BYTES = 4_000_000_000  # past this, the entries that were used longest ago are deleted

Result = TypeVar("Result")


def cached(kind: type[Result], sources: tuple[object, ...], make: Callable[[], Result]) -> Result:
    """`kind` is an array, or a record of arrays and further records."""
    key = digest_of(_code(), kind.__name__, *sources)
    path = _folder() / f"{key}.streets"
    with suppress(OSError):
        with path.open("rb") as file:
            checksum, content = file.read(64), file.read()
        if checksum == digest_of(key, content).encode():
            with suppress(OSError):
                path.touch()
            return _unpacked(kind, io.BytesIO(content))
    result, packed = make(), io.BytesIO()
    for part in _arrays(result):
        np.save(packed, part)
    with suppress(InputError, OSError):
        with saving(path) as draft, draft.open("wb") as out:
            out.writelines([digest_of(key, packed.getbuffer()).encode(), packed.getbuffer()])
        _make_room(path.parent)
    return result


def digest_of(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        plain = part.tobytes() if isinstance(part, np.ndarray) else part
        content = plain if isinstance(plain, bytes | memoryview) else repr(plain).encode()
        digest.update(hashlib.sha256(content).digest())
    return digest.hexdigest()


@cache
def _code() -> str:
    """Any change to the rules makes new entries."""
    here = Path(__file__).parent
    files = [*sorted(here.glob("*.py")), here.parent / "model" / "streets.py"]
    return digest_of(*(file.read_bytes() for file in files))


def _folder() -> Path:
    if own := os.environ.get("DVRPLAB_CACHE"):
        return Path(own)
    usual = os.path.expanduser("~/.cache")  # noqa: PTH111 (Path's raises for a user with no home)
    return Path(os.environ.get("XDG_CACHE_HOME") or usual, "dvrplab")


def _is_record(kind: Any) -> bool:
    return is_dataclass(kind) or hasattr(kind, "_fields")


def _arrays(value: Any) -> Iterator[np.ndarray]:
    if not _is_record(type(value)):
        yield value
        return
    for name in get_type_hints(type(value)):
        yield from _arrays(getattr(value, name))


def _unpacked(kind: Any, file: io.BytesIO) -> Any:
    if not _is_record(kind):
        return np.load(file)
    return kind(*(_unpacked(part, file) for part in get_type_hints(kind).values()))


def _make_room(folder: Path) -> None:
    entries, total = [(path.stat(), path) for path in folder.glob("*.streets")], 0
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        if (total := total + status.st_size) > MOST_BYTES:
            path.unlink(missing_ok=True)
