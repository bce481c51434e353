"""Keeping the routes of pairs open to change, while requests still come.

Of two plans that are nearly as short, the one whose vehicles can wait longer takes more of the next
requests along. So a route pays for each minute by which it must leave early.
"""

import math
from statistics import median

from optim.forecast import growth, time_to_start
from optim.lns.prices import quick_pace
from optim.protocol import Snapshot

# Both were tuned on generated days.
HASTE_COST = 0.4  # for a minute too early, as a share of a minute's driving
HASTE_REACH = 0.55  # how far ahead that counts, as a share of the time that a request usually has
_SAMPLED = 50


def haste_weights(snapshot: Snapshot) -> dict[str, float]:
    day = snapshot.known
    is_held = snapshot.policy.commitment == "latest" and not day.prices.per_waiting_hour
    if not ((day.has_pairs or day.with_windows) and is_held and growth(snapshot) and (pace := quick_pace(snapshot))):
        return {}
    usual = median(time_to_start(day, day.stop_of[r.id]) for r in day.requests[-_SAMPLED:])
    if math.isinf(usual):
        return {}
    until = min(snapshot.time + HASTE_REACH * usual, snapshot.policy.cut_off(day))
    return {"haste_cost": HASTE_COST / pace, "haste_until": until}
