"""How many requests are still to come, judged from those released so far."""

from optim.protocol import Snapshot


def growth(snapshot: Snapshot) -> float:
    """Return the requests expected before the cut-off, for each one known now.

    With `known_at_start`, the opening's requests stand for the rest of a day's steady arrivals,
    which gives the thesis's formula (7.2) for any T_CO. Under `refuse`, they say nothing of the
    rate, so only the arrivals since then count.
    """
    day, policy = snapshot.known, snapshot.policy
    elapsed, to_come = snapshot.time - day.opens, policy.cut_off(day) - snapshot.time
    if to_come <= 1e-9 * day.day_length or not day.requests:
        return 0.0
    one_slice = day.day_length / policy.n_ts
    if policy.after_cut_off == "known_at_start":
        return to_come / max((1 - policy.t_co) * day.day_length + elapsed, one_slice)
    arrived = sum(request.release > day.opens for request in day.requests)
    return to_come / max(elapsed, one_slice) * arrived / len(day.requests)


def news_rate(snapshot: Snapshot) -> float:
    """Return the share by which the known requests are expected to grow in a unit of time."""
    to_come = snapshot.policy.cut_off(snapshot.known) - snapshot.time
    return growth(snapshot) / to_come if to_come > 0 else 0.0
