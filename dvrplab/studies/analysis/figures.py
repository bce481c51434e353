"""A study's runs as rows, and their figures as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from dvrplab.studies.outline import DAY_KEYS, Cell, Outline, Prices, Variant, run_id
from dvrplab.studies.store import Store
from sim.log.metrics import QUEUEING
from sim.model.travel import Floats

WALL_CLOCK = ("seconds_total", "seconds_optimizer")

Keys = dict[str, Cell]


def run_rows(outline: Outline, store: Store) -> Iterator[dict[str, Any]]:
    """Yield the rows of runs.csv, in an order that does not depend on when each run ended."""
    changed = dict.fromkeys(key for variant in outline.variants for key in variant.changes)
    fresh = outline.race.fresh_seeds if outline.race else []
    for variant, seed in ((v, seed) for v, seeds in outline.runs() for seed in seeds):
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
            **({"stage": "confirmation" if seed in fresh else "race"} if outline.race else {}),
            "status": "failed" if error else "ok" if summary else "missing",
            **{name: summary.get(name) for name in outline.metrics},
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

    `prices` is indexed by setting and day. In a race, `given` says how many of the seeds each
    setting had, and `fresh` has the figures of the fresh seeds.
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
    given: np.ndarray | None = None
    fresh: "Figures | None" = None

    @property
    def seeds(self) -> np.ndarray:
        settings, _, seeds = self.values["distance"].shape
        return np.full(settings, seeds) if self.given is None else self.given

    def on_first(self, seeds: int) -> "Figures":
        values = {metric: values[..., :seeds] for metric, values in self.values.items()}
        return replace(self, values=values, given=None)

    def among(self, indexes: list[int]) -> "Figures":
        """Return the figures of some settings, with the first as their baseline."""
        return replace(
            self,
            settings=[self.settings[index] for index in indexes],
            baseline=0,
            values={metric: values[indexes] for metric, values in self.values.items()},
            prices=[self.prices[index] for index in indexes],
            given=None if self.given is None else self.given[indexes],
        )


def figures_of(outline: Outline, store: Store) -> Figures:
    metrics, axes, race = (*outline.metrics, *WALL_CLOCK), outline.axes, outline.race
    seeds = [*outline.seeds, *(race.fresh_seeds if race else ())]
    column = {seed: index for index, seed in enumerate(seeds)}
    table = np.full((len(outline.variants), len(seeds), len(metrics)), np.nan)
    cells = ((n, column[seed]) for n, (_, own) in enumerate(outline.runs()) for seed in own)
    counts, first_error = {"ok": 0, "failed": 0, "missing": 0}, None
    for cell, row in zip(cells, run_rows(outline, store), strict=True):
        counts[row["status"]] += 1
        first_error = first_error or row["error"]
        if row["status"] == "ok":
            table[cell] = [row[name] for name in metrics]
    setting_keys, day_keys = outline.setting_keys, [key for key in axes if key in DAY_KEYS]
    settings, days = (
        [dict(zip(keys, cells, strict=True)) for cells in product(*(axes[key] for key in keys))]
        for keys in (setting_keys, day_keys)
    )
    baseline = 0
    for key in setting_keys:
        baseline = baseline * len(axes[key]) + outline.baseline[key]
    values, fresh = (
        {name: cube[..., index] for index, name in enumerate(metrics)}
        for cube in np.split(table[outline.numbers], [len(outline.seeds)], axis=2)
    )
    prices = [[outline.variants[n].prices for n in row] for row in outline.numbers]
    failed, missing = counts["failed"], counts["missing"]
    found = Figures(outline, settings, days, baseline, values, failed, missing, first_error, prices)
    if race is None:
        return found
    return replace(found, given=np.array(race.seeds), fresh=replace(found, values=fresh))
