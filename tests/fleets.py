"""Days with real fleets, drawn by Hypothesis."""

import math
from dataclasses import replace

from hypothesis import strategies as st

from sim.model.fleet import Break, Depot, VehicleType
from tests.days import days, prices

_skills = st.sampled_from([frozenset(), frozenset(), frozenset({"cold"}), frozenset({"lift"})])


@st.composite
def fleet_days(draw, most=8):
    """Hard little days with any mix of types, depots, loads, shifts, breaks, docks and prices."""
    day = draw(days(most))
    length, places = day.day_length, st.integers(0, int(day.legs.places.max()))

    def one_of(*choices):
        return draw(st.sampled_from(choices))

    def at(share):
        return day.opens + share * length

    depots = [
        Depot(
            draw(places) if index else 0,
            at(one_of(0, 0.1)) if index else day.opens,
            at(one_of(1, 0.9)) if index else day.closes,
            f"d{index}",
            loading := one_of(0.0, 0.0, 4.0),
            one_of(None, 1) if loading else None,
        )
        for index in range(one_of(1, 1, 2))
    ]
    costs, further = draw(st.none() | prices), one_of(0, 0, 1)
    lunch, tea = Break(0.1 * length, at(0.3), at(0.45)), Break(3.0, at(0.6), at(0.6))

    def kind(index):
        end = one_of("home", "home", "home", "open", "elsewhere")
        return VehicleType(
            vehicles=one_of(1, 2, None),
            capacity=one_of(6.0, 10.0, math.inf),
            reloads=end == "home" and draw(st.booleans()),
            name=f"t{index}",
            depot=one_of(*depots).name,
            further_capacities=(one_of(3.0, math.inf),) * further,
            speed_factor=one_of(1.0, 1.0, 2.0),
            shift=one_of(VehicleType().shift, (at(0.2), at(0.85))),
            max_duration=one_of(math.inf, 0.55 * length),
            breaks=one_of((), (lunch,), (lunch, tea)),
            skills=draw(_skills) | draw(_skills),
            returns=end != "open",
            end_place=draw(places) if end == "elsewhere" else None,
            prices=one_of((), (("per_vehicle", 20.0), ("per_distance", 1.0))) if costs else (),
            setup_time=one_of(0.0, 0.0, 1.5),
        )

    orders = [
        replace(
            order,
            further_sizes=(one_of(0.0, 1.0, 2.0),) * further,
            skills=draw(_skills) & draw(_skills),
            depot=one_of(None, None, None, depots[-1].name) if len(depots) > 1 else None,
        )
        for order in day.orders
    ]
    day = replace(
        day.with_orders(orders),
        depots=tuple(depots),
        vehicle_types=tuple(kind(index) for index in range(one_of(1, 2, 3))),
        costs=costs and replace(costs, per_late_hour=one_of(0.0, 15.0)),
        units=("weight", "volume") if further else (),
        late_by=one_of(0.0, 0.0, 10.0),
    )
    return day.among(range(1, len(day.stops)))


def without_docks(day):
    return replace(day, depots=tuple(replace(depot, docks=None) for depot in day.depots))
