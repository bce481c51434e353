"""Keeping the routes of pairs open to change, while requests still come.

Of two plans that are nearly as short, the one whose vehicles can wait longer takes more of the next
requests along. So a route pays for each minute by which it must leave early.
"""

import math
from statistics import median

from optim.forecast import growth
from optim.lns.prices import quick_pace
from optim.protocol import Snapshot

# Both were tuned on generated days.
HASTE_COST = 0.4  # for a minute too early, as a share of a minute's driving
HASTE_REACH = 0.55  # how far ahead that counts, as a share of the time that a request usually has
_SAMPLED = 50


def haste_weights(snapshot: Snapshot) -> dict[str, float]:
    day = snapshot.known
    is_held = snapshot.policy.commitment == "latest" and not day.prices.per_waiting_hour
    if not (day.has_pairs and is_held and growth(snapshot) and (pace := quick_pace(snapshot))):
        return {}
    usual = median(_time_to_start(snapshot, request.id) for request in day.requests[-_SAMPLED:])
    if math.isinf(usual):
        return {}
    until = min(snapshot.time + HASTE_REACH * usual, snapshot.policy.cut_off(day))
    return {"haste_cost": HASTE_COST / pace, "haste_until": until}


def _time_to_start(snapshot: Snapshot, name: str) -> float:
    day = snapshot.known
    first, *_, last = (*(stops := day.stops_with(day.stop_of[name])), stops[-1])
    between = day.stops[first].service + day.legs.duration(first, last) if first != last else 0.0
    latest = min(day.stops[first].latest, day.stops[last].latest - between)
    return latest - day.request_at[first].release
