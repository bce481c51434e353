"""How many moves a day gets when no budget is given, and which epochs spend them."""

import math

from optim.forecast import growth
from optim.lns.partition import MOST_REQUESTS
from optim.protocol import Snapshot
from sim.model.instance import Instance

USUAL_STOPS_A_LOAD = 11
USUAL_STOPS_WITH_PAIRS = 20  # on a planned route
# Both are shares of a day's requests.
LEAST_NEWS = 0.02  # what an epoch counts as new even if nothing is
KEPT_BACK = 0.04  # for the epochs after the last request


def default_evaluations(snapshot: Snapshot) -> float:
    """Return a day's moves: 800,000 for 100 requests, and from there on as their square root.

    Days that are searched in parts get more, since they still gain from each. Long routes get
    fewer, since each move takes longer. Once all is known and vehicles are under way, little is
    left to gain, and a fifth will do.
    """
    day, to_come = snapshot.known, growth(snapshot)
    requests = len(day.requests) * min(1 + to_come, 2)
    pace = _pace_with_pairs(snapshot) if day.has_pairs else _pace(day)
    is_settled = not (to_come or snapshot.unplanned) and any(v.place for v in snapshot.vehicles)
    return _for_size(requests) * pace / (5 if is_settled else 1)


def default_for_waves(snapshot: Snapshot) -> float:
    """Return the moves of a day of parcels, for its futures and its trips together."""
    return 1.125 * _for_size(len(snapshot.known.requests) + snapshot.futures.expected())


def _for_size(requests: float) -> float:
    more_in_parts = max(requests / MOST_REQUESTS, 1) ** 0.2
    return 80_000 * math.sqrt(requests) * min(requests / 50, 1) * more_in_parts


def _pace(day: Instance) -> float:
    capacity = max(kind.capacity for kind in day.vehicle_types)
    loads = sum(request.size for request in day.requests) / capacity
    return min(max(USUAL_STOPS_A_LOAD * loads / len(day.requests), 1 / 3), 1)


def _pace_with_pairs(snapshot: Snapshot) -> float:
    """Where pairs are served soon after they come, few are pending, and few moves will do."""
    stops = (len(snapshot.known.stops) - 1) * min(1 + growth(snapshot), 2)
    longest = max([USUAL_STOPS_WITH_PAIRS, *[len(v.route) for v in snapshot.vehicles]])
    return max(len(snapshot.pending) / stops, 0.1) / 2 * USUAL_STOPS_WITH_PAIRS / longest


class SpendingByNews:
    """Shares out a day's budget by the requests that each deciding epoch is the first to see."""

    def __init__(self) -> None:
        self._unspent, self._seen = 1.0, 0

    def take(self, share: float) -> float:
        share = min(share, self._unspent)
        self._unspent -= share
        return share

    def for_news(self, snapshot: Snapshot) -> float:
        day, to_come = snapshot.known, snapshot.futures.expected()
        total = len(day.requests) + to_come
        news, self._seen = len(day.requests) - self._seen + LEAST_NEWS * total, len(day.requests)
        share = self._unspent * news / (news + to_come + KEPT_BACK * total)
        cut_off = snapshot.policy.cut_off(day)
        if day.history is None and snapshot.next_plan < cut_off:  # then `to_come` is a weak guess
            passed = (snapshot.next_plan - day.opens) / (cut_off - day.opens)
            share = min(share, max(1.5 * passed - (1 - self._unspent), share / 10))
        return self.take(share)
