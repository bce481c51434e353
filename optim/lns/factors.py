"""The tuned factors of anticipation, each with its unit and what raising it does.

They were tuned together, so change none alone: `python -m benchmarks.tuning` retunes them all.
A round trip is the mean one from the depot to a request, and a day is the depot's opening hours.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Factors:
    # Room for the load that is to come.
    load_share: float = 0.32  # of the expected load; routes are planned emptier
    overflow_cost: float = 2.1  # round trips for a capacity too much; full routes cost more
    overflow_spread: float = 0.4  # deviations of the expected load; that cost sets in sooner

    # Room for the stops that are to come.
    time_share: float = 0.52  # of the expected stops' time; routes are planned shorter
    overtime_cost: float = 1.35  # round trips for a day too much; long routes cost more
    overtime_spread: float = 0.043  # days; that cost sets in sooner

    # Work that must be done before the cut-off.
    early_cost: float = 0.74  # round trips for a day of it, squared; more and shorter routes
    early_load_cost: float = 0.85  # round trips for a day of it, fully loaded; full routes shorten
    early_drift_cost: float = 1.4  # round trips for a day of it; the same where demand drifts
    early_lead: float = 0.08  # days; work counts as early for longer after the cut-off

    # The time that a vehicle keeps in hand for the stops that its route will gain.
    reserve: float = 0.63  # of those stops' time; vehicles set off sooner
    served_stop_weight: float = 0.37  # of a planned stop's weight; loaded vehicles go on sooner
    swapped_share: float = 0.45  # of the expected stops; full routes set off sooner too
    room_reserve: float = 0.37  # of the time to fill its spare room; roomy routes set off sooner
    room_drift_reserve: float = 0.9  # of the same time; and sooner still where demand drifts
    longest_filling: float = 0.6  # of the time after the cut-off; more spare room counts
    fewest_detours: float = 0.3  # round trips for a day of stops; on dense maps, less is kept

    # How far new requests are expected near known ones.
    trusted_arrivals: float = 1.3  # requests; the first arrivals sway that belief less
    full_support: float = 0.8  # of the neighbours that chance gives; drift is suspected sooner
    support_exponent: float = 1.3  # no unit; suspected drift weakens the belief faster

    # What it costs to commit a stop while as much again is to come.
    tied_load_cost: float = 0.8  # round trips for a full load; routes begin with smaller loads
    tied_leg_cost: float = 0.68  # of a leg's length; long legs are left for later
    tied_depot_leg_cost: float = 0.21  # of the first leg's length; routes begin nearer the depot
    most_put_off: int = 3  # stops; more of a route's first ones may be left for later
