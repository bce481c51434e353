"""The layout that VRPTEST and VRPLIB share: `KEY: value` lines, and sections of numbers.

The vrplib package drops each row's id and line number, and both are needed for a clear error.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sim import limits
from sim.errors import InputError
from sim.formats.numbers import parse_number
from sim.model.travel import Floats

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_0-9]*)\s*(:?)\s*(.*)")

Line = tuple[int, str]


@dataclass
class Sections:
    """`values` and `sections` give each name's line number, and its text or its lines."""

    path: Path
    values: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, tuple[int, list[Line]]] = field(default_factory=dict)
    has_end: bool = False

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {problem}")

    def text(self, key: str) -> str:
        return self.values.get(key, (0, ""))[1]

    def number(self, key: str, *, least: float = 0.0) -> float | None:
        if key not in self.values:
            return None
        line, text = self.values[key]
        (number,) = self.numbers(line, text, key, 1)
        if number < least:
            raise self.error(line, f"{key} is {text}; it must be at least {least:g}")
        return number

    def positive(self, key: str) -> float | None:
        if (number := self.number(key)) == 0:
            raise self.error(self.values[key][0], f"{key} is 0; it must be above 0")
        return number

    def count(self, key: str, least: int, limit: int) -> int | None:
        number = self.number(key, least=least)
        if number is None:
            return None
        if not number.is_integer():
            raise self.error(self.values[key][0], f"{key} must be a whole number")
        limits.at_most(number, limit, f"as {key}", f"{self.path}, line {self.values[key][0]}")
        return int(number)

    def numbers(self, line: int, text: str, name: str, width: int | None = None) -> list[float]:
        try:
            numbers = [parse_number(word) for word in text.split()]
        except ValueError as error:
            raise self.error(line, f"in {name}, {error}") from None
        if width is not None and len(numbers) != width:
            raise self.error(line, f"{name} needs {width} numbers here, and has {len(numbers)}")
        return numbers

    def lines(self, name: str) -> list[Line]:
        if name not in self.sections:
            raise InputError(f"{self.path}: has no {name}; is the file cut off?")
        return self.sections[name][1]

    def rows(self, name: str, width: int, least: float = -np.inf) -> dict[int, list[float]]:
        """Return the `width` numbers that follow each id in a section."""
        rows: dict[int, list[float]] = {}
        for line, text in self.lines(name):
            key, *numbers = self.numbers(line, text, name, width + 1)
            if not key.is_integer() or key in rows:
                raise self.error(line, f"in {name}, the id {key:g} is repeated or not whole")
            if min(numbers, default=least) < least:
                raise self.error(line, f"in {name}, {min(numbers):g} is below {least:g}")
            if "WINDOW" in name and numbers[1] < numbers[0]:
                raise self.error(line, f"the window of {key:g} ends before it starts")
            rows[int(key)] = numbers
        return rows

    def table(self, name: str, ids: Sequence[int], width: int, least: float = -np.inf) -> Floats:
        """Return a section's rows in the order of `ids`, which must be exactly those it has."""
        rows = self.rows(name, width, least)
        if odd := rows.keys() ^ set(ids):
            which = min(odd)
            fault = (
                f"has a row for the unknown id {which}" if which in rows else f"lacks id {which}"
            )
            raise self.error(
                self.sections[name][0], f"{name} {fault}; {len(ids)} rows are expected"
            )
        return np.array([rows[key] for key in ids]).reshape(len(ids), width)

    def column(self, name: str, ids: Sequence[int], default: float, least: float) -> list[float]:
        if name not in self.sections:
            return [default] * len(ids)
        return self.table(name, ids, 1, least)[:, 0].tolist()

    def refuse_others(self, known: Collection[str], features: Mapping[str, str]) -> None:
        """Refuse what we would otherwise ignore, by the name of its feature where we know it."""
        for name, (line, _) in (*self.values.items(), *self.sections.items()):
            if name not in known:
                feature = next((f" ({f})" for word, f in features.items() if word in name), "")
                raise self.error(
                    line, f"{name}{feature} is not something that dvrplab can simulate"
                )


def has_key(text: str, pattern: str) -> bool:
    """Tell whether a line begins with `pattern`. Keys may follow sections of any length."""
    has_sections = "_SECTION" in text or "_section" in text
    return bool(re.search(rf"(?im)^[ \t]*(?:{pattern})", text if has_sections else text[:5000]))


def read_sections(text: str, path: Path) -> Sections:
    found = Sections(path)
    rows: list[Line] | None = None
    for line, content in content_lines(text):
        match = _KEYWORD.fullmatch(content)
        name = match[1].upper() if match else ""
        if name == "EOF":
            found.has_end = True
            break
        if name in found.values or name in found.sections:
            raise found.error(line, f"{name} is given twice")
        if match and not match[3] and (name.endswith("_SECTION") or name == "DEPOTS"):
            found.sections[name] = (line, rows := [])
        elif match and (match[2] or name == "VRPTEST"):
            if name != "COMMENT":
                found.values[name] = (line, match[3].strip('"'))
        elif rows is not None:
            rows.append((line, content))
        elif found.values.keys() - {"VRPTEST", "NAME"}:  # before those, it is a title
            raise found.error(line, f"'{content[:40]}' is neither `KEY: value` nor a section")
    return found


def content_lines(text: str) -> Iterator[Line]:
    for number, line in enumerate(text.split("\n"), 1):
        if (content := line.strip()) and not content.startswith("#"):
            yield number, content
