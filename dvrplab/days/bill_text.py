"""A day's bill in words, for the terminal and the report alike."""

from collections.abc import Mapping
from typing import Any

from dvrplab.formatting import PART_NAMES, figure
from dvrplab.paths import ORDER_LOG_ENDINGS
from sim.model.instance import Instance


def parts_of(summary: Mapping[str, Any]) -> list[tuple[str, float]]:
    """Return the name and amount of each part of the cost that is not 0."""
    return [(name, summary[part]) for part, name in PART_NAMES.items() if summary.get(part)]


def cost_in_words(summary: Mapping[str, Any]) -> str:
    parts = ", ".join(f"{name} {figure('cost', amount)}" for name, amount in parts_of(summary))
    each = summary["cost_per_order"]
    return (
        figure("cost", summary["cost"])
        + ("" if each is None else f", or {figure('cost', each)} an order")
        + (f" ({parts})" if parts else "")
    )


def note_on_no_costs(day: Instance, scenario: Mapping[str, Any]) -> str | None:
    """An operator is told that no money was counted. A log does not keep its file's kind."""
    name = str(scenario.get("instance", "")).lower().removesuffix(".gz")
    is_real = day.clock or day.travel.geographic
    if day.costs is None and name and (is_real or name.endswith(ORDER_LOG_ENDINGS)):
        return "Only distance was counted. `costs` puts prices on vehicles, hours and rejections."
    return None
