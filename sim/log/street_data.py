"""A day's streets as plain data."""

import zlib
from dataclasses import replace
from typing import Annotated, Any, NotRequired

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from sim import limits
from sim.errors import InputError
from sim.log.packing import numbers_in, text_of
from sim.log.plain_values import Amount, Positive
from sim.model.streets import (
    CREDIT,
    LICENCE,
    RANKS,
    WHOLE_LINE,
    Arcs,
    Ints,
    Lines,
    Profile,
    Streets,
)
from sim.model.travel import Travel

_MATRICES = ("distances", "durations")


class StreetData(TypedDict):
    """The streets to draw, and the graph in which each leg finds its way along them.

    Each text but `credit` is a packed list of whole numbers. Their differences are zigzag-coded as
    eight bytes each, lowest first. All first bytes come first, and so on; then zlib, and Base64.
    `lines` has `lon`, `lat`, `offsets` and `rank`. `arcs` has `tail`, `head`, `penalty`, `time`,
    `length`, `line`, `begin` and `end`. `starts` and `ends` have a state for each place.
    """

    credit: str
    lines: Annotated[list[str], Field(min_length=4, max_length=4)]
    arcs: Annotated[list[str], Field(min_length=8, max_length=8)]
    starts: str
    ends: str


class OwnLegsData(TypedDict):
    distances: list[list[Amount]]
    durations: list[list[Amount]]
    speed: Positive


class ProfileData(TypedDict):
    """One way of using a map. The first has the travel data's legs, and any other its own."""

    profile: Profile
    streets: StreetData | None
    legs: NotRequired[OwnLegsData]


def profile_data_of(travel: Travel) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = [
        {"profile": own.profile, "streets": own.streets and _data_of(own.streets)}
        for own in travel.each
    ]
    for data, own in zip(found[1:], travel.others, strict=True):
        matrices = {name: np.ascontiguousarray(getattr(own, name)) for name in _MATRICES}
        data["legs"] = matrices | {"speed": own.speed}
    return found


def with_profiles(travel: Travel, profiles: list[ProfileData], where: object) -> Travel:
    try:
        first, *others = (_with_profile(travel, data) for data in profiles)
    except (ValueError, zlib.error):
        raise InputError(f"{where}: the instance's streets are damaged") from None
    return replace(first, others=tuple(others))


def _with_profile(travel: Travel, data: ProfileData) -> Travel:
    if legs := data.get("legs"):
        distances, durations = np.array([legs["distances"], legs["durations"]], dtype=np.float64)
        travel = replace(travel, distances=distances, durations=durations, speed=legs["speed"])
    places = len(travel.points)
    streets = None if data["streets"] is None else _streets_from(data["streets"])
    if any(np.shape(getattr(travel, name)) != (places, places) for name in _MATRICES):
        raise ValueError("a matrix does not fit the places")
    if streets and not _is_sound(streets, places):
        raise ValueError("the graph does not fit the lines or the places")
    return replace(travel, profile=data["profile"], streets=streets)


def _data_of(streets: Streets) -> dict[str, Any]:
    return {
        "credit": f"{CREDIT}, {LICENCE}",
        "lines": [*map(_packed, streets.lines)],
        "arcs": [*map(_packed, streets.arcs)],
        "starts": _packed(streets.starts),
        "ends": _packed(streets.ends),
    }


def _streets_from(data: StreetData) -> Streets:
    lines, arcs = Lines(*map(_unpacked, data["lines"])), Arcs(*map(_unpacked, data["arcs"]))
    return Streets(lines, arcs, _unpacked(data["starts"]), _unpacked(data["ends"]))


def _is_sound(streets: Streets, places: int) -> bool:
    """SciPy trusts the graph that it is given."""
    (lon, lat, offsets, rank), arcs = streets.lines, streets.arcs
    states = np.concatenate([arcs.tail, arcs.head, streets.starts, streets.ends])
    return bool(
        len(streets.starts) == len(streets.ends) == places
        and len({*map(len, arcs)}) == 1
        and len(offsets) == len(rank) + 1
        and (offsets[0], offsets[-1], len(lat)) == (0, len(lon), len(lon))
        and (np.diff(offsets) > 1).all()
        and min(column.min(initial=0) for column in (*arcs, states)) >= 0
        and states.max() <= 2 * len(states) + 2 * limits.MATRIX_PLACES
        and (np.diff(arcs.tail << 32 | arcs.head) > 0).all()
        and ((rank >= 0) & (rank < RANKS)).all()
        and (arcs.line < len(rank)).all()
        and (np.maximum(arcs.begin, arcs.end) <= WHOLE_LINE).all()
    )


def _packed(numbers: Ints) -> str:
    steps: Any = np.diff(numbers.astype(np.int64), prepend=0)
    return text_of(((steps << 1) ^ (steps >> 63)).astype("<i8"))


def _unpacked(text: str) -> Ints:
    codes = numbers_in(text, "<i8")
    return np.cumsum((codes >> 1) ^ -(codes & 1))
