"""The evaluator, held to a case worked out on paper and to the audit."""

import math
from functools import reduce

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.log.verification import Claim, verify
from sim.model import routes
from sim.model.policy import Policy, in_release_order
from sim.model.routes import Start
from sim.model.segment import at_stop, earliest_end, join, ready_at
from tests.days import day_of, days

NO_CUT_OFF = Policy(t_co=1)


def test_segments_on_paper():
    # 10 away, open from 30 to 40 and taking 5; then 10 on, open from 60 to 62 and taking 2.
    first, second = at_stop(5, 30, 40, 0, 3, False), at_stop(2, 60, 62, 0, 4, False)
    whole = join(join(ready_at(0, 1), 10, first), 10, second)
    assert whole[:4] == (32, 0, 30, 30)
    assert (whole.load, earliest_end(whole)) == (8, 62)
    late = join(join(ready_at(45, 0), 10, first), 10, second)
    assert (late.time_warp, earliest_end(late)) == (15, 62)


def test_the_last_departure_on_paper():
    day = day_of((3, 4, {"latest": 50, "service": 2}), (3, 0, {"service": 1}), closes=56)
    assert routes.latest_departure(day, 0, 0, (1, 2)) == 56 - 3 - 1 - 4 - 2 - 5
    assert routes.latest_departure(day, 0, 0, (1,)) == 56 - 5 - 2 - 5
    assert routes.latest_departure(day, 0, 9, (1, 2)) == -math.inf
    assert routes.latest_departure(day, 0, 9, (1, 0, 2)) == 56 - 3 - 1 - 3 - 5 - 2 - 5


stops = st.builds(
    lambda service, opens, width, release, size, is_parcel: at_stop(
        service, opens, opens + width, release, size, is_parcel
    ),
    *[st.integers(0, 40)] * 5,
    st.booleans(),
)


@given(st.lists(st.tuples(st.integers(0, 20), stops), min_size=2, max_size=6), st.data())
def test_where_a_route_is_cut_makes_no_difference(legs, data):
    def joined(segment, onward):
        return reduce(lambda first, leg: join(first, *leg), onward, segment)

    cut, start = data.draw(st.integers(0, len(legs) - 1)), ready_at(5, 0)
    drive, first = legs[cut]
    halves, whole = (
        join(joined(start, legs[:cut]), drive, joined(first, legs[cut + 1 :])),
        joined(start, legs),
    )
    assert halves == whole


@settings(max_examples=600)
@given(days(most=5), st.data())
def test_a_route_is_feasible_exactly_when_the_audit_finds_no_fault(day, data):
    day = in_release_order(day, NO_CUT_OFF)
    drawn = data.draw(st.permutations([0, *range(len(day.stops))]))
    route = routes.tidy(0, drawn[: data.draw(st.integers(1, 5))])
    start = Start(0, day.opens, 0.0)
    visits = list(routes.timetable(day, start, route))
    if not route or any(math.isinf(visit.arrive) for visit in visits):
        assert routes.is_feasible(day, start, route) == (not route)
        return
    claims = [Claim(day.request_at[visit.stop].id) for visit in visits]
    faults = verify(day, NO_CUT_OFF, {"1": claims}, rejected=day.stop_of).violations
    # The audit of a schedule forgives the rounding of its times.
    slack = routes.latest_departure(day, 0, 0.0, route) - day.opens
    if routes.is_feasible(day, start, route):
        assert faults == []
        later = list(routes.timetable(day, Start(0, day.opens + slack, 0.0), route))
        spare = [day.stops[v.stop].latest - v.start for v in later] + [
            day.closes - later[-1].arrive
        ]
        assert min(spare) == pytest.approx(0, abs=1e-6)
    else:
        late = [v.start - day.stops[v.stop].latest for v in visits] + [
            visits[-1].arrive - day.closes
        ]
        assert faults or 0 < max(late) < 0.03
