"""Keeping routes with windows open to change, while requests still come.

Of two plans that are nearly as short, the one whose vehicles can wait longer takes more of the next
requests along. So a route pays for each minute by which it must leave early.
"""

import math
from statistics import median
from typing import NamedTuple

from optim.forecast import growth, time_to_start
from optim.lns.prices import quick_pace
from optim.protocol import Snapshot


class Haste(NamedTuple):
    cost: float  # for a minute too early, as a share of a minute's driving
    reach: float  # how far ahead that counts, as a share of the time that a request usually has


# Both were tuned on generated days.
WITH_PAIRS, WITH_SINGLE_STOPS = Haste(0.4, 0.55), Haste(0.06, 1.0)
_SAMPLED = 50


def haste_weights(snapshot: Snapshot) -> dict[str, float]:
    day = snapshot.known
    is_held = snapshot.policy.commitment == "latest" and not day.prices.per_waiting_hour
    is_open = (day.has_pairs or day.with_windows) and is_held and growth(snapshot)
    if not (is_open and (pace := quick_pace(snapshot))):
        return {}
    usual = median(time_to_start(day, day.stop_of[r.id]) for r in day.requests[-_SAMPLED:])
    if math.isinf(usual):
        return {}
    haste = WITH_PAIRS if day.has_pairs else WITH_SINGLE_STOPS
    until = min(snapshot.time + haste.reach * usual, snapshot.policy.cut_off(day))
    return {"haste_cost": haste.cost / pace, "haste_until": until}
