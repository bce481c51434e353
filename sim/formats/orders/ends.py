"""Which end of a pair a header speaks of: the pickup or the delivery."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

from sim.formats.orders.names import ROLE_OF, key_of, stem_and_unit, words_of

End = Literal["pickup", "delivery"]
ENDS: tuple[End, ...] = ("pickup", "delivery")

# The plainest words come first, since `pickup_to` is the end of the pickup's window.
_PLAIN: dict[End, str] = {
    "pickup": "pickup pick pu collection collect origin orig source src",
    "delivery": "delivery deliver dropoff drop destination dest dst",
}
_PARTIES: dict[End, str] = {
    "pickup": "venue restaurant merchant vendor store shop kitchen seller supplier sender shipper "
    "consignor loading",
    "delivery": "user customer client consumer buyer eater recipient receiver consignee unloading",
}
_BRIEF: dict[End, str] = {"pickup": "from start o p a 1", "delivery": "to end target do d b 2"}
_GLUED = re.compile(
    "(pickup|delivery|dropoff|origin|destination|venue|restaurant|customer|user)([a-z]{2,})"
)
_OF_A_STOP = ("service", "window_start", "window_end", "window")
_EDGES = {"after": "window_start", "by": "window_end", "before": "window_end"}
_EDGES |= {"open": "window_start", "opens": "window_start", "early": "window_start"}
_EDGES |= {"close": "window_end", "closes": "window_end", "late": "window_end"}
_EDGES |= {"until": "window_end", "readyat": "window_start"}
# In order of preference, as a label of a matrix.
_LABELS = "place location loc site node station stop point label index id code zone postcode zip"
LABEL_WORDS = (*_LABELS.split(), "name", "address")


def has_two_places(columns: Mapping[str, object]) -> bool:
    return any(role.startswith("pickup_") for role in columns)


def roles_at(end: End, columns: Mapping[str, int]) -> dict[str, int]:
    """Return the columns by their usual roles, with those of one end in front of the rest."""
    own = {r.removeprefix(f"{end}_"): c for r, c in columns.items() if r.startswith(f"{end}_")}
    return {**columns, **own}


def end_among(words: tuple[str, ...], *, is_place: bool) -> tuple[End | None, tuple[str, ...]]:
    """Return the end that some words name, and the other words. `from` names only a place's."""
    for signs in (_PLAIN, _PARTIES, _BRIEF)[: 3 if is_place else 2]:
        found = [(end, {*signs[end].split()}) for end in ENDS if {*signs[end].split()} & {*words}]
        if len(found) == 1:
            [(end, own)] = found
            return end, tuple([word for word in words if word not in (*own, "up", "off")])
        if found:
            break
    return None, words


def may_be_the_customer(words: tuple[str, ...]) -> bool:
    return bool({"delivery", *_PARTIES["delivery"].split()} & {*words})


@lru_cache(maxsize=1024)
def end_of(name: str, *, is_place: bool = False) -> tuple[End | None, tuple[str, ...]]:
    words = words_of(name)
    glued = _GLUED.fullmatch(words[0]) if words else None
    return end_among((*glued.groups(), *words[1:]) if glued else words, is_place=is_place)


def role_at_an_end(name: str) -> tuple[End, str] | None:
    """Return the end and the usual role of a header such as `latest_pickup` or `dropoff_slot`."""
    end, rest = end_of(name)
    stem = stem_and_unit(name)[0]
    if ROLE_OF.get(stem) == "service" or re.fullmatch("loading(time|duration)?", stem):
        return (end, "service") if end else None
    if end is None:
        is_ready = re.fullmatch("(order|food|meal)?ready(time|at)?", stem)
        return ("pickup", "window_start") if is_ready else None
    stems = [stem_and_unit(" ".join(words))[0] for words in (rest, rest[:-1])]
    is_stamp = rest[-1:] in (("time",), ("at",), ("datetime",), ("timestamp",))
    for stem in stems[: 1 + is_stamp]:
        if (role := _EDGES.get(stem) or ROLE_OF.get(stem)) in _OF_A_STOP:
            return end, role
    return None


def label_rank(name: str) -> tuple[End, int] | None:
    """Return the end of a header that may hold the labels of places, and how likely: 0 is most."""
    end, rest = end_of(name, is_place=True)
    if glued := re.fullmatch(f"({'|'.join(LABEL_WORDS)})(id|code|no|name)", key_of("".join(rest))):
        rest = glued.groups()
    if end is None or not {*rest} <= {*LABEL_WORDS, "no", "nr", "number", "ship"}:
        return None
    ranks = [LABEL_WORDS.index(word) for word in rest if word in LABEL_WORDS]
    return end, min(ranks, default=LABEL_WORDS.index("id"))
