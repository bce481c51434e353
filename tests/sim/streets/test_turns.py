"""Turn restrictions on a grid of 100 m blocks, with x along the letters and y up the rows."""

import heapq
import random
from itertools import pairwise, product

import numpy as np
import pytest

from sim.streets import contraction, turns
from sim.streets.paths import Paths
from tests.maps import degrees, metres, osm, routing

ROWS = "abc", "def", "ghi"
NODES = {name: (100 * x, 100 * y) for y, row in enumerate(ROWS) for x, name in enumerate(row)}
COLUMNS = "adg", "beh", "cfi"
WAYS = {a + b: "" for street in (*ROWS, *COLUMNS) for a, b in pairwise(street)}


def length(origin, target, *restrictions, ways=WAYS, profile="van"):
    return metres(osm(NODES, ways, restrictions=restrictions), origin, target, profile)[0]


# From just south of e, heading north, to just west of it. Turning back first takes 380 m.
SOUTH, WEST, EAST, NORTH = (100, 90), (90, 100), (110, 100), (100, 110)


@pytest.mark.parametrize(
    ("tags", "van", "bicycle"),
    [
        ("restriction=no_left_turn", 380, 380),
        ("restriction=no_entry", 380, 380),
        ("restriction=no_left_turn, except=psv;bicycle", 380, 20),
        ("restriction=no_left_turn, except=motorcar", 20, 380),
        ("restriction:motorcar=no_left_turn", 380, 20),
        ("restriction:bicycle=no_left_turn", 20, 380),
        ("restriction:hgv=no_left_turn", 20, 20),
        ("type=restriction:hgv, restriction=no_left_turn", 20, 20),
        ("type=restriction:motorcar, restriction=no_left_turn", 380, 20),
    ],
)
def test_a_banned_turn_is_not_dodged_by_turning_round(tags, van, bicycle):
    found = [length(SOUTH, WEST, ("be", "e", "de", tags), profile=p) for p in ("van", "bicycle")]
    assert found == [van, bicycle]


def test_a_ban_leaves_the_other_turns():
    ban = "be", "e", "de", "restriction=no_left_turn"
    legs = (SOUTH, EAST), (SOUTH, NORTH), (WEST, SOUTH), (EAST, WEST), (NODES["e"], WEST)
    assert [length(*leg, ban) for leg in legs] == [20, 20, 20, 20, 10]


def test_an_only_turn_bans_the_others():
    only = "be", "e", "eh", "restriction=only_straight_on"
    assert [length(SOUTH, target, only) for target in (NORTH, WEST, EAST)] == [20, 380, 380]


def test_the_sign_tells_which_turn_is_meant_where_ways_run_through():
    ban, ways = ("beh", "e", "def", "restriction=no_left_turn"), dict.fromkeys(ROWS + COLUMNS, "")
    assert [length(SOUTH, target, ban, ways=ways) for target in (WEST, EAST)] == [380, 20]


def test_a_ban_through_ways_holds_for_that_whole_course_alone():
    ban = "ab", "be", "eh", "hi", "restriction=no_right_turn"
    ways = {way: "" for way in WAYS if way not in ("ef", "bc")}
    assert length((90, 0), (110, 200), ways=ways) == 220
    assert length((90, 0), (110, 200), ban, ways=ways) == 400
    assert length((90, 0), (90, 200), ban, ways=ways) == 220
    assert length(WEST, (110, 200), ban, ways=ways) == 120


def test_an_only_turn_through_a_way_holds_from_its_start():
    only = "ab", "be", "ef", "restriction=only_right_turn"
    assert [length((90, 0), target, only) for target in (EAST, WEST, (110, 0))] == [120, 280, 400]


def test_a_restriction_that_does_not_join_up_bans_nothing():
    assert length(SOUTH, WEST, ("be", "e", "gh", "restriction=only_straight_on")) == 20


def searched_by_hand(steps, bans, origin, target):
    """Return the shortest walk that has no ban in it."""
    queue, seen = [(0.0, (origin,))], set()
    while queue:
        far, walk = heapq.heappop(queue)
        if walk[-1] == target:
            return far
        if walk not in seen:
            seen.add(walk)
            for node, step in steps[walk[-1]].items():
                if not {(*walk[-2:], node), (*walk[-3:], node)} & bans:
                    heapq.heappush(queue, (far + step, (*walk[-2:], node)))
    return None


@pytest.mark.parametrize("seed", range(8))
def test_legs_and_their_courses_are_those_of_a_plain_search(seed, monkeypatch):
    """Streets are one-way, but for a ring round them, so turning round gains nothing."""
    monkeypatch.setattr(contraction, "_ROUND_WORK", 0)
    monkeypatch.setattr(turns, "U_TURN_REACH", seed % 4)
    draw, side = random.Random(seed), range(8)
    nodes = {
        (x, y): (100 * x + draw.uniform(0, 40), 100 * y + draw.uniform(0, 40))
        for x, y in product(side, side)
    }
    rows = [[(x, y) for x in side][:: 1 if y % 2 == 0 else -1] for y in side]
    columns = [[(x, y) for y in side][:: -1 if x % 2 == 0 else 1] for x in side]
    ways = {way: "oneway=yes" for street in rows + columns for way in pairwise(street)}
    steps = {
        a: {b: np.hypot(*np.subtract(nodes[a], nodes[b])) for c, b in ways if c == a} for a in nodes
    }
    bans = set()
    while len(bans) < 12:
        walk = [draw.choice([*nodes])]
        for _ in range(draw.choice([2, 3])):
            walk.append(draw.choice([*steps[walk[-1]]]))
        if all(0 < axis < 7 for node in walk for axis in node):
            bans.add(tuple(walk))
    relations = [
        (b[:2], b[1] if len(b) == 3 else b[1:3], b[-2:], "restriction=no_entry") for b in bans
    ]
    places = draw.sample([node for node in nodes if {0, 7} & {*node}], 6)
    found = routing(osm(nodes, ways, restrictions=relations), *map(nodes.get, places))
    paths, legs = Paths(found.streets), [*product(range(6), repeat=2)]
    for (a, b), arcs in paths.arcs_of(legs).items():
        by_hand = searched_by_hand(steps, bans, places[a], places[b])
        assert found.lengths[a, b] / 10 == pytest.approx(by_hand, abs=3)
        assert found.streets.arcs.length[arcs].sum() == found.lengths[a, b]
        course = np.vstack([paths.course(arc) for arc in arcs])
        assert course[[0, -1]] == pytest.approx(
            degrees(nodes[places[a]], nodes[places[b]]), abs=1e-5
        )
