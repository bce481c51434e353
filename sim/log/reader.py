"""Reading a log as a stream: plain or gzipped, whole or cut off."""

import codecs
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import orjson
from pydantic import ConfigDict, TypeAdapter, ValidationError

from sim.errors import InputError
from sim.files.text import GZIP_MAGIC, open_binary
from sim.limits import LOG_LINE_BYTES
from sim.log.events import DayEvent, Event, Header
from sim.log.instance_data import instance_from
from sim.log.versions import Upgrade, VersionError

_CHUNK = 1 << 16


class LogReader:
    """Iterating gives the events after the header. `line` is the number of the last line read.

    Both come in the newest version's form. The header's `format_version` stays the file's own.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.line = path, 1
        self.header, self._upgrade = self._read_header()
        self.instance = instance_from(self.header["instance"], f"{path}, line 1")

    def __iter__(self) -> Iterator[Event]:
        parse, upgraded = _adapter().validator.validate_json, self._upgrade.event
        lines = enumerate(lines_of(self.path), 1)
        next(lines)
        for self.line, (text, is_whole) in lines:
            try:
                event = upgraded(parse(text))
            except VersionError as error:
                raise self.error(f"the line is damaged ({error})") from None
            except ValidationError as error:
                if not is_whole:
                    return  # the writer was stopped in mid-line
                if text.strip():
                    raise self.error(f"the line is damaged ({_first_fault(error)})") from None
            else:
                yield event

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {problem}")

    def _read_header(self) -> tuple[Event, Upgrade]:
        text, _ = next(lines_of(self.path), (b"", False))
        try:
            header = orjson.loads(text.removeprefix(codecs.BOM_UTF8))
            upgrade = Upgrade(header["format_version"], "log", "format_version")
        except VersionError as error:
            raise self.error(str(error)) from None
        except (orjson.JSONDecodeError, KeyError, TypeError):
            raise self.error("this is not the whole first line of a dvrplab log") from None
        try:
            valid = _header_adapter().validate_python(header)
            return {**valid, "instance": upgrade.instance(valid["instance"])}, upgrade
        except VersionError as error:
            raise self.error(f"the header is damaged ({error})") from None
        except ValidationError as error:
            raise self.error(f"the header is damaged ({_first_fault(error)})") from None


def lines_of(path: Path) -> Iterator[tuple[bytes, bool]]:
    """Yield each line, and whether it has its line end."""
    parts: list[bytes] = []
    count = 0
    try:
        for chunk in _chunks(path):
            *whole, rest = chunk.split(b"\n")
            if whole:
                whole[0], parts = b"".join([*parts, whole[0]]), []
                count += len(whole)
                for line in whole:
                    yield line, True
            parts.append(rest)
            if len(parts) * _CHUNK > LOG_LINE_BYTES:
                raise InputError(f"{path}, line {count + 1}: longer than {LOG_LINE_BYTES:,} bytes")
    except zlib.error as error:
        raise InputError(f"{path}, line {count + 1}: the gzip data is damaged ({error})") from None
    if any(parts):
        yield b"".join(parts), False


def _chunks(path: Path) -> Iterator[bytes]:
    with open_binary(path) as file:
        chunk = file.read(_CHUNK)
        if not chunk.startswith(GZIP_MAGIC):
            yield chunk
            yield from iter(lambda: file.read(_CHUNK), b"")
            return
        # The gzip module raises at a cut-off end and drops what it has unpacked; zlib keeps it.
        inflater = zlib.decompressobj(wbits=31)
        while chunk:
            if inflater.eof:
                inflater = zlib.decompressobj(wbits=31)
            yield inflater.decompress(chunk, _CHUNK)
            chunk = inflater.unused_data or inflater.unconsumed_tail or file.read(_CHUNK)
        yield inflater.flush()


def _first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    if fault["type"] == "json_invalid":
        return "it is not JSON"
    if fault["type"].startswith("union_tag"):
        return "it names no known event"
    return f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}"


@cache
def _adapter() -> TypeAdapter[Any]:
    # On a large day, finding an id in pydantic's cache takes longer than making it anew.
    return TypeAdapter(DayEvent, config=ConfigDict(cache_strings=False))


@cache
def _header_adapter() -> TypeAdapter[Header]:
    return TypeAdapter(Header)
