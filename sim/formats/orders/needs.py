"""What each order of a log needs of its vehicle: room in further units, skills and a depot."""

import re
from collections.abc import Mapping

from sim.errors import InputError, suggestion
from sim.formats.orders.contents import content_of, distinct_values, is_missing
from sim.formats.orders.names import key_of, stem_and_unit, words_of
from sim.formats.reading import Hints
from sim.formats.table import Row, Table, as_text

LOAD = "load:"  # before its unit, the role of a further load's column

_SKILL_NAMES = {"skill", "skills", "requiredskill", "requiredskills", "requires", "requirements"}
_DEPOT_NAMES = {
    f"{word}{end}" for word in ("depot", "warehouse", "hub") for end in ("", "id", "name", "code")
}
_MEASURES = {"kg", "g", "t", "lb", "lbs", "tonnes", "m3", "cbm", "l", "litres", "liters", "count"}
_QUALIFIERS = {"total", "gross", "order", "load", "number", "num", "n", "of", "in", *_MEASURES}
_SYNONYMS = {"weight": {"kg", "mass", "masskg"}, "volume": {"m3", "cbm", "vol", "volm3"}}
_YES, _NO = {"1", "true", "yes", "y", "x"}, {"0", "false", "no", "n"}


def columns_of_needs(table: Table, free: list[int], hints: Hints) -> dict[str, int]:
    """Return the columns that the fleet asks for and the scenario does not name."""
    found = {}
    for unit, role in load_roles(hints).items():
        if role not in hints.columns:
            key = f"columns.loads.{unit}"
            column = _only(table, _of_unit(table, free, unit), f"the load in {unit}", key)
            if column is None:
                raise InputError(
                    f"{table.path}: a capacity is in '{unit}', and no column has the orders' loads "
                    f"in that unit. Name one as {key}; it has {', '.join(table.header)[:200]}."
                )
            found[role] = column
    wanted = {"skills": (hints.skills is not None, _SKILL_NAMES)}
    wanted["depot"] = (len(hints.depots) > 1, _DEPOT_NAMES)
    for role, (is_wanted, names) in wanted.items():
        if is_wanted and role not in hints.columns:
            named = [column for column in free if key_of(table.header[column]) in names]
            if (column := _only(table, named, f"an order's {role}", f"columns.{role}")) is not None:
                found[role] = column
    for skill in hints.skills or ():
        for column in free:
            is_flag = key_of(table.header[column]) == key_of(skill)
            if is_flag and distinct_values(table, column) <= _YES | _NO:
                found[f"skill:{skill}"] = column
    return found


def load_roles(hints: Hints) -> dict[str, str]:
    return {unit: LOAD + unit if index else "size" for index, unit in enumerate(hints.units)}


def _of_unit(table: Table, free: list[int], unit: str) -> list[int]:
    def is_spelling(name: str) -> bool:
        words = [word for word in words_of(name) if word not in _QUALIFIERS - {unit}]
        stems = {stem_and_unit(name)[0], "".join(words)}
        is_measure = unit in _MEASURES and unit in words_of(name)
        return is_measure or bool(stems & {key_of(unit), *_SYNONYMS.get(unit, ())})

    exact = [column for column in free if key_of(table.header[column]) == key_of(unit)]
    return exact or [
        c for c in free if is_spelling(table.header[c]) and content_of(table, c) == "numbers"
    ]


def _only(table: Table, columns: list[int], meaning: str, key: str) -> int | None:
    if len(columns) > 1:
        first, second = (table.header[column] for column in columns[:2])
        raise InputError(
            f"{table.path}: both '{first}' and '{second}' could be {meaning}. Name the one that "
            f"counts as {key}."
        )
    return columns[0] if columns else None


class Needs:
    """An empty cell needs nothing: no room, no skill, and any depot."""

    def __init__(self, table: Table, columns: Mapping[str, int], hints: Hints) -> None:
        self._table, self._skills, self._depot = table, columns.get("skills"), columns.get("depot")
        self._loads = [columns[LOAD + unit] for unit in hints.units[1:]]
        self._flags = {
            s: columns[f"skill:{s}"] for s in hints.skills or () if f"skill:{s}" in columns
        }
        self._depots = {key_of(name): name for name in hints.depots}

    def of(self, row: Row) -> tuple[tuple[float, ...], frozenset[str], str | None]:
        loads = tuple([self._load(row, column) for column in self._loads])
        return loads, self._skills_of(row), self._depot_of(row)

    def _load(self, numbered: Row, column: int) -> float:
        row, cell = numbered[0], numbered[1][column]
        load = 0.0 if cell == "" else self._table.number(row, column, cell)
        if load < 0:
            raise self._table.error(row, column, f"it is {load:g}, and cannot be negative")
        return load

    def _skills_of(self, numbered: Row) -> frozenset[str]:
        row, cells = numbered
        skills = [s for s, column in self._flags.items() if as_text(cells[column]).lower() in _YES]
        if self._skills is not None and not is_missing(cells[self._skills]):
            text = as_text(cells[self._skills]).lower()
            if text in ("true", "yes", "y", "x"):
                problem = f"'{text}' names no skill; write the skill's name, such as cold"
                raise self._table.error(row, self._skills, problem)
            names = (name.strip(" []'\"") for name in re.split("[,;|+]", text))
            skills += [name.replace("-", "_") for name in names if name not in ("", "no", "false")]
        return frozenset(skills)

    def _depot_of(self, numbered: Row) -> str | None:
        row, cells = numbered
        if self._depot is None or is_missing(cells[self._depot]):
            return None
        text = as_text(cells[self._depot])
        if key_of(text) not in self._depots:
            hint = suggestion(text, self._depots.values())
            problem = f"there is no depot '{text}'. Correct it, or add it under `depots`. {hint}"
            raise self._table.error(row, self._depot, problem.strip())
        return self._depots[key_of(text)]
