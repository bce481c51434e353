"""The columns of an order log that hold coordinates: of one place an order, or of two."""

from collections import defaultdict
from collections.abc import Mapping

from sim.errors import InputError
from sim.formats.orders.contents import distinct_values
from sim.formats.orders.ends import ENDS, End, end_among, has_two_places, may_be_the_customer
from sim.formats.orders.names import axis_of
from sim.formats.table import Table

AXES = (("lat", "lon"), ("x", "y"))
DEPOT_WORDS = {"depot", "warehouse", "hub"}
# A place with one of these words is where a vehicle or a scanner was, not where it had to go.
_TRACKING = {"gps", "actual", "scan", "scanned", "courier", "driver", "rider", "vehicle", "pod"}

_Owner = tuple[str, ...]  # the other words of a header
_Places = dict[_Owner, dict[str, int]]


def coordinate_columns(table: Table, free: list[int], mapped: Mapping[str, int]) -> dict[str, int]:
    """Return the coordinates that the scenario does not name."""
    owners: defaultdict[_Owner, dict[str, int]] = defaultdict(dict)
    for column in free:
        if (found := axis_of(table.header[column])) is None:
            continue
        axis, owner = found
        if axis in owners[owner]:
            both = f"'{table.header[owners[owner][axis]]}' and '{table.header[column]}'"
            raise InputError(f"{table.path}: has both {both}. Rename one of them.")
        owners[owner][axis] = column
    named = {role.rpartition("_")[2] for role in mapped}
    for axes in AXES[1:] if named & {"x", "y"} else AXES:
        depots = [c for o, c in owners.items() if DEPOT_WORDS & {*o} and c.keys() >= {*axes}]
        depot = {f"depot_{axis}": depots[0][axis] for axis in axes} if depots else {}
        places = {o: c for o, c in owners.items() if not DEPOT_WORDS & {*o}}
        if any(f"{end}_{axis}" in mapped for end in ENDS for axis in axes):
            return _completed(table, places, axes, mapped) | depot
        wanted = [axis for axis in axes if axis not in mapped]
        if not wanted:
            return (
                _completed(table, places, axes, mapped) if has_two_places(mapped) else {}
            ) | depot
        whole = _having(places, wanted)
        if len(wanted) == len(axes):
            _refuse_half_a_place(table, places, whole, axes)
        if whole:
            return _one_place_or_two(table, whole, may_be_two=len(wanted) == len(axes)) | depot
    return {}


def _having(places: _Places, axes: list[str]) -> _Places:
    return {o: {a: c[a] for a in axes} for o, c in places.items() if c.keys() >= {*axes}}


def _end(owner: _Owner) -> End | None:
    return end_among(owner, is_place=True)[0]


def _targets(table: Table, places: _Places) -> _Places:
    return {
        owner: place
        for owner, place in places.items()
        if not _TRACKING & {*owner} and distinct_values(table, next(iter(place.values())))
    }


def _refuse_half_a_place(
    table: Table, places: _Places, whole: _Places, axes: tuple[str, str]
) -> None:
    """With one of its columns lost, a log of pairs would pass for one of deliveries."""
    ends = {None, *map(_end, whole)}
    for owner, place in _targets(table, places).items():
        has, end = [axis for axis in axes if axis in place], end_among(owner, is_place=False)[0]
        if whole and len(has) == len(owner) == 1 and end not in ends:
            [lacking] = {*axes} - {*has}
            raise InputError(
                f"{table.path}: has '{table.header[place[has[0]]]}', and no {lacking} to go with "
                f"it. Name that as columns.{end}_{lacking}, or list this in read.ignore."
            )


def _one_place_or_two(table: Table, places: _Places, *, may_be_two: bool) -> dict[str, int]:
    targets = _targets(table, places) or places
    meant = {owner: place for owner, place in places.items() if not _TRACKING & {*owner}}
    if may_be_two and len(meant) == 2 and {*map(_end, meant)} == {*ENDS}:
        targets = meant  # also if one of them is empty throughout, which each row must explain
    if len(targets) == 1:
        return next(iter(targets.values()))
    ends = [_end(owner) for owner in targets]
    if len(targets) == 2 and () in targets:
        # The plain place is the other end, unless it may as well be the customer's own.
        [owner] = targets.keys() - {()}
        if _end(owner) == "pickup" or (_end(owner) and not may_be_the_customer(owner)):
            ends = [end or ENDS[_end(owner) == "pickup"] for end in ends]
    if may_be_two and len(ends) == 2 and {*ends} == {*ENDS}:
        pairs = zip(ends, targets.values(), strict=True)
        return {f"{end}_{axis}": c for end, place in pairs for axis, c in place.items()}
    first = next(iter(targets.values()))
    names = " and ".join(f"'{table.header[next(iter(p.values()))]}'" for p in targets.values())
    two = ", ".join(f"{end}_{axis}: ..." for end in ENDS for axis in first)
    raise InputError(
        f"{table.path}: has several places an order, in {names}. For pairs, name both ends in the "
        f"scenario, as columns: {{{two}}}; to visit one place an order, name that, as columns: "
        f"{{{', '.join(f'{axis}: ...' for axis in first)}}}"
    )


def _completed(
    table: Table, places: _Places, axes: tuple[str, str], mapped: Mapping[str, int]
) -> dict[str, int]:
    """Return the rest of a pair's coordinates, of which the scenario names some."""
    found: dict[str, int] = {}
    for end in ENDS:
        given = {f"delivery_{axis}" for axis in axes if axis in mapped} | mapped.keys()
        if not (wanted := [axis for axis in axes if f"{end}_{axis}" not in given]):
            continue
        targets = _targets(table, _having(places, wanted))
        own = [p for o, p in targets.items() if _end(o) == end] or [
            *filter(None, [targets.get(())])
        ]
        if len(own) != 1:
            raise InputError(
                f"{table.path}: a pair has two places, and it is not clear where its {end} is. "
                f"Name the column as columns.{end}_{wanted[0]}; or, for one place an order, use "
                f"columns.{axes[0]} and columns.{axes[1]} alone."
            )
        found |= {f"{end}_{axis}": column for axis, column in own[0].items()}
    return found
