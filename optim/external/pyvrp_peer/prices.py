"""A day's prices in PyVRP's whole numbers. Its distances then stand for money.

PyVRP charges nothing for an empty route, while a vehicle on the road must still drive home. So that
drive is taken off the vehicle's first leg. To keep every leg above zero, each visit pays a toll,
which its prize gives back.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optim.external.pyvrp_peer.profiles import END, START, Profile
from optim.protocol import Snapshot, Vehicle
from sim.model.costs import HOUR, Costs
from sim.model.instance import DEPOT, Instance
from sim.model.travel import Floats

_TIE_BREAK = 1e-3  # where driving is free, the longest leg costs this share of a trip or a prize
# In PyVRP's units of money: fine enough to tell legs apart, and far from overflow in its penalties.
_LEG = 1e5
_LEAST_TRIP = 1e6
_MOST_TRIP = 1e9
_MOST_PRIZE = 1e11


class Prices:
    """The matrices are over PyVRP's locations, of which the first `depots` are no requests."""

    def __init__(
        self, snapshot: Snapshot, profiles: Sequence[Profile], depots: int, per_time: float
    ) -> None:
        self._snapshot, self._depots = snapshot, depots
        costs = [_costs_of(profile.view) for profile in profiles]
        wages = [own.per_hour / HOUR for own in costs]
        self._is_road = np.array([np.isfinite(p.distances + p.durations) for p in profiles])
        distances = np.where(self._is_road, [p.distances for p in profiles], 0.0)
        durations = np.where(self._is_road, [p.durations for p in profiles], 0.0)
        legs = np.array(list(map(_driving, profiles, distances, durations)))
        worths = [worth for stop in snapshot.pending if (worth := snapshot.worth(stop)) < math.inf]
        wage, per_vehicle = max(wages), max(own.per_vehicle for own in costs)
        trip = per_vehicle + 2 * legs.max() + wage * snapshot.known.day_length
        trip = trip or min(worths, default=1.0)
        if not legs.any() and distances.any():
            legs = distances * _TIE_BREAK * min([trip, *worths]) / distances.max()

        wanted = _LEG * trip / legs.max() if legs.any() else 0.0
        if len({*wages} - {0.0}) > 1:  # only the finest unit keeps their ratios
            wanted = math.inf
        self._per_money = min(max(wanted, _LEAST_TRIP), _MOST_TRIP / 2) / trip
        self.wages = [0] * len(wages)
        # A wage is a whole number for each step of the clock, so the highest sets the unit of
        # money. One that is too small for that is paid for driving alone.
        steps = math.ceil(wage * self._per_money / per_time)
        if wage and trip * steps * per_time / wage <= _MOST_TRIP:
            self._per_money = steps * per_time / wage
            self.wages = [round(steps * own / wage) for own in wages]
        with_wages = legs + np.reshape(wages, (-1, 1, 1)) * durations
        is_timed = np.reshape(self.wages, (-1, 1, 1)) > 0
        self._legs = np.where(is_timed, legs, with_wages) * self._per_money
        self._homeward = with_wages[:, 2:depots, END] * self._per_money
        self._toll = math.ceil(self._homeward.max(initial=0))
        self._trip = trip * self._per_money
        self._dearest = min(max(worths, default=0) * self._per_money, _MOST_PRIZE)

    @property
    def stake(self) -> float:
        """The most that one trip or one rejection costs, which a broken rule must outweigh."""
        return max(self._trip, self._dearest)

    def legs(self, profile: int) -> Any:
        legs = self._legs[profile].copy()
        legs[2:, START:] += self._toll  # a trip from the depot has paid for its first visit
        legs[2 : self._depots] -= self._homeward[profile, :, None]
        legs[~self._is_road[profile]] = 100 * self.stake
        legs[: self._depots, END] = 0
        np.fill_diagonal(legs, 0)
        return np.rint(np.maximum(legs, 0)).astype(np.int64)

    def prize(self, stop: int) -> int:
        worth = self._snapshot.worth(stop) * self._per_money
        tolls = self._toll * len(self._snapshot.known.stops_with(stop))
        return tolls + round(min(worth, self._dearest) if worth < math.inf else 5 * self.stake)

    def fixed_cost(self, vehicle: Vehicle) -> int:
        """Return the price of an unused vehicle, or the wages since a used one came home."""
        if vehicle.place != DEPOT:
            return 0
        view = self._snapshot.view(vehicle)
        costs = _costs_of(view)
        # PyVRP's duration includes the first loading, for which nobody is paid.
        cost = max(costs.per_vehicle - costs.per_hour / HOUR * view.depot.loading_time, 0)
        if vehicle.paid_until is not None:
            cost = costs.per_hour / HOUR * max(vehicle.time - vehicle.paid_until, 0)
        return self._toll + round(cost * self._per_money)


def _costs_of(view: Instance) -> Costs:
    assert view.costs is not None
    return view.costs


def _driving(profile: Profile, distances: Floats, durations: Floats) -> Floats:
    """Return what each leg costs without wages. Loading is no driving."""
    costs, drives = _costs_of(profile.view), durations.copy()
    drives[:2] = np.maximum(drives[:2] - profile.view.depot.loading_time, 0)
    return costs.per_distance * distances + costs.per_driving_hour / HOUR * drives
