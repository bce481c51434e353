"""Figures as people read them, the same in the terminal and in reports."""

import math

_NAMES = {
    "waiting_mean": "Mean wait",
    "waiting_p95": "95th-percentile wait",
    "lateness_mean": "Mean lateness",
    "lateness_max": "Worst lateness",
    "late": "Late requests",
    "queueing_mean": "Mean queueing",
    "delivery_time_mean": "Mean delivery time",
    "delivery_time_p95": "95th-percentile delivery time",
    "delivery_time_max": "Longest delivery time",
    "time_aboard_mean": "Mean time aboard",
    "time_aboard_max": "Longest time aboard",
    "dod": "Degree of dynamism",
    "em_dod": "Empirical dynamism",
    "hindsight_gap": "Gap to hindsight (heuristic)",
    "hindsight_distance": "Hindsight distance (heuristic)",
    "hindsight_cost": "Hindsight cost (heuristic)",
    "cost_per_order": "Cost an order",
}
PART_NAMES = {
    "cost_vehicles": "vehicles used",
    "cost_owned_vehicles": "vehicles owned",
    "cost_distance": "distance",
    "cost_hours": "paid hours",
    "cost_driving": "driving hours",
    "cost_overtime": "overtime",
    "cost_lateness": "lateness",
    "cost_waiting": "waiting",
    "cost_rejections": "rejections",
}
_NAMES |= {part: f"Cost of {name}" for part, name in PART_NAMES.items()}
# Shares mean the same on every day, whatever its size and units.
SHARES = (
    "share_served",
    "share_on_time",
    "utilisation",
    "plan_change",
    "dod",
    "em_dod",
    "hindsight_gap",
)
_TIMES: tuple[str, ...] = (
    "waiting_mean",
    "waiting_p95",
    "lateness_mean",
    "lateness_max",
    "overtime",
)
_TIMES += ("queueing", "queueing_mean", "time_aboard_mean", "time_aboard_max")
_TIMES += ("delivery_time_mean", "delivery_time_p95", "delivery_time_max")
# Told apart on white and on a dark notebook alike. The first two are Okabe and Ito's.
ROUTE_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#9b59d0",
    "#b8860b",
    "#d6408b",
    "#3aa5c9",
    "#7a8b22",
)


def name_of(metric: str) -> str:
    return _NAMES.get(metric, metric.replace("_", " ").capitalize())


def is_money(metric: str) -> bool:
    return "cost" in metric.split("_")


def unit_of(metric: str, clock: bool) -> str:
    if not clock or is_money(metric):
        return ""
    return "km" if metric.endswith("distance") else "min" if metric in _TIMES else ""


def figure(metric: str, value: float | None, clock: bool = False, *, signed: bool = False) -> str:
    if value is None or math.isnan(value):
        return "n/a"
    sign = "+" if signed and value else ""
    if metric in SHARES:
        # 99.96% must not pass for everything.
        digits = 1 if value == 1 or abs(value - 1) >= 5e-4 else 3
        return f"{100 * value:{sign}.{digits}f}{' points' if signed else '%'}"
    digits = 0 if isinstance(value, int) else 2 if 0 < abs(value) < 10 or is_money(metric) else 1
    return f"{value:{sign},.{digits}f} {unit_of(metric, clock)}".rstrip()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
