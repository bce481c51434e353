"""A study's runs as rows, and their figures as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from dvrplab.studies.outline import DAY_KEYS, VARIANT, Cell, Outline, Prices, Variant, run_id
from dvrplab.studies.store import Store
from sim.log.bill import BILL
from sim.log.metrics import METRICS, QUEUEING
from sim.model.travel import Floats

WALL_CLOCK = ("seconds_total", "seconds_optimizer")
HINDSIGHT = ("hindsight_distance", "hindsight_gap")

Keys = dict[str, Cell]


def metrics_of(outline: Outline) -> tuple[str, ...]:
    bill, hindsight = (
        (BILL, ("hindsight_cost", *HINDSIGHT)) if outline.has_costs else ((), HINDSIGHT)
    )
    queueing = QUEUEING if outline.has_docks else ()
    return (*METRICS, *queueing, *bill, *(hindsight if outline.variants[0].hindsight else ()))


def run_rows(outline: Outline, store: Store) -> Iterator[dict[str, Any]]:
    """Yield the rows of runs.csv, in an order that does not depend on when each run ended."""
    changed = dict.fromkeys(key for variant in outline.variants for key in variant.changes)
    for variant, seed in product(outline.variants, outline.seeds):
        run = run_id(variant.digest, seed)
        result = store.result(run) or {"summary": {}, "error": None, "has_log": False}
        summary, error = result["summary"], result["error"]
        if outline.has_docks and summary:  # without docks, nobody queues
            summary = dict.fromkeys(QUEUEING, 0.0) | summary
        if variant.hindsight and summary:
            best = store.result(run_id(variant.hindsight, seed)) or {"summary": {}, "error": None}
            summary |= _against(summary, best["summary"], variant)
            error = error or best["error"]
        yield {
            **outline.keys_of(variant),
            **(changed | variant.changes),
            "seed": seed,
            "status": "failed" if error else "ok" if summary else "missing",
            **{name: summary.get(name) for name in metrics_of(outline)},
            "violations": len(summary["violations"]) if summary else None,
            **{name: summary.get(name) for name in WALL_CLOCK},
            "error": error,
            "id": run,
            "log": store.log_name(run) if result["has_log"] else None,
        }


def _against(summary: dict[str, Any], best: dict[str, Any], variant: Variant) -> dict[str, Any]:
    """Unless rejections have a price, only days that serve as many requests are comparable."""
    aim = "cost" if variant.prices else "distance"
    serves_first = variant.prices is None or variant.prices.serves_first
    is_comparable = best.get(aim) and (not serves_first or summary["served"] == best["served"])
    return {
        "hindsight_cost": best.get("cost"),
        "hindsight_distance": best.get("distance"),
        "hindsight_gap": summary[aim] / best[aim] - 1 if is_comparable else None,
    }


@dataclass(frozen=True)
class Figures:
    """`values[metric]` is indexed by setting, day and seed. A day is an instance or a date.

    `prices` is indexed by setting and day.
    """

    outline: Outline
    settings: list[Keys]
    days: list[Keys]
    baseline: int
    values: dict[str, Floats]
    failed: int
    missing: int
    first_error: str | None
    prices: Sequence[Sequence[Prices | None]] = ()

    def among(self, indexes: list[int]) -> "Figures":
        """Return the figures of some settings, with the first as their baseline."""
        return replace(
            self,
            settings=[self.settings[index] for index in indexes],
            baseline=0,
            values={metric: values[indexes] for metric, values in self.values.items()},
            prices=[self.prices[index] for index in indexes],
        )


def figures_of(outline: Outline, store: Store) -> Figures:
    metrics, axes = (*metrics_of(outline), *WALL_CLOCK), outline.axes
    table = np.full((len(outline.variants) * len(outline.seeds), len(metrics)), np.nan)
    counts, first_error = {"ok": 0, "failed": 0, "missing": 0}, None
    for index, row in enumerate(run_rows(outline, store)):
        counts[row["status"]] += 1
        first_error = first_error or row["error"]
        if row["status"] == "ok":
            table[index] = [row[name] for name in metrics]
    setting_keys, day_keys = outline.setting_keys, [key for key in axes if key in DAY_KEYS]
    settings, days = (
        [dict(zip(keys, cells, strict=True)) for cells in product(*(axes[key] for key in keys))]
        for keys in (setting_keys, day_keys)
    )
    order = [list(axes).index(key) for key in (*setting_keys, *day_keys)]
    cube = table.reshape(*map(len, axes.values()), -1, len(metrics)).transpose(*order, -2, -1)
    cube = cube.reshape(len(settings), len(days), -1, len(metrics))
    baseline = 0
    for key in setting_keys:
        baseline = baseline * len(axes[key]) + outline.baseline[key]
    values = {name: cube[..., column] for column, name in enumerate(metrics)}
    numbers = np.arange(len(outline.variants)).reshape([*map(len, axes.values())]).transpose(order)
    prices = [[outline.variants[n].prices for n in row] for row in numbers.reshape(-1, len(days))]
    failed, missing = counts["failed"], counts["missing"]
    return Figures(outline, settings, days, baseline, values, failed, missing, first_error, prices)


def label(keys: Keys) -> str:
    """Name a setting or a day for people."""
    bare = (VARIANT, *DAY_KEYS)
    parts = (
        spelt(value) if key in bare else f"{key} {spelt(value)}" for key, value in keys.items()
    )
    return ", ".join(parts) or "the scenario"


def spelt(value: Cell) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
