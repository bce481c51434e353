"""Which rows of an order log say that they are pairs, deliveries or collections."""

from collections import defaultdict
from typing import Literal

from sim.errors import InputError
from sim.formats.orders.columns import ignored_columns
from sim.formats.orders.contents import is_missing
from sim.formats.orders.names import key_of, words_of
from sim.formats.reading import Hints
from sim.formats.table import Row, Table, as_text

Kind = Literal["pair", "delivery", "pickup"]

KIND_WORDS = {"type", "kind", "role", "category"}
KINDS: dict[str, Kind] = {"pair": "pair", "shipment": "pair"}
KINDS |= {"delivery": "delivery", "deliver": "delivery", "dropoff": "delivery", "drop": "delivery"}
KINDS |= {"pickup": "pickup", "collection": "pickup", "collect": "pickup"}
_LINKS = {"id", "no", "nr", "number", "ref", "reference", "order", "pair", "shipment", "request"}


def columns_with(signs: set[str], table: Table, hints: Hints) -> list[int]:
    ignored = ignored_columns(table, hints)
    return [
        c for c, name in enumerate(table.header) if c not in ignored and signs & {*words_of(name)}
    ]


def kind_on(row: Row, column: int | None) -> Kind | None:
    return None if column is None else KINDS.get(key_of(as_text(row[1][column])))


def kind_column(table: Table, hints: Hints, *, has_two_places: bool) -> int | None:
    """With one place an order, it counts only if it mixes pickups with deliveries."""
    for column in columns_with(KIND_WORDS, table, hints):
        kinds = {kind_on(row, column) for row in table.rows} - {None}
        if kinds if has_two_places else kinds >= {"pickup", "delivery"}:
            return column
    return None


def refuse_pairs_on_two_rows(table: Table, column: int | None, hints: Hints) -> None:
    """They would pass for collections and deliveries that have nothing to do with each other."""
    if column is None:
        return
    kinds = [kind_on(row, column) for row in table.rows]
    for link in columns_with(_LINKS, table, hints):
        groups: defaultdict[str, list[str]] = defaultdict(list)
        for kind, (_, cells) in zip(kinds, table.rows, strict=True):
            if kind and not is_missing(cells[link]):
                groups[as_text(cells[link])].append(kind)
        linked = sum(sorted(group) == ["delivery", "pickup"] for group in groups.values())
        if link != column and 2 * linked > kinds.count("pickup"):
            raise InputError(
                f"{table.path}, column '{table.header[link]}': it links a pickup on one row to a "
                "delivery on another. Put each pair on one row, with columns such as pickup_lat "
                "and delivery_lat; or, if each row stands alone, list the column in read.ignore."
            )
