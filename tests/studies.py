"""Studies of made-up figures, so that the right answer is known. Only the runs are made up."""

from dataclasses import replace
from itertools import product

import numpy as np

from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.figures import WALL_CLOCK, Figures
from dvrplab.studies.outline import Goal, Outline, Prices, Requirement, Variant
from dvrplab.studies.selection.race import first_round, next_round

CHEAPEST = Goal(aim="cost")
SERVING = [Requirement(metric="share_served", bound=0.98, is_minimum=True)]


def outline_of(axes, seeds, goal=CHEAPEST, baseline=None, priced=True, **more):
    prices = Prices(costs={}, serves_first=False) if priced else None
    points = [dict(zip(axes, cells, strict=True)) for cells in product(*axes.values())]
    variants = [
        Variant(cells=[*p.values()], digest=str(p), prices=prices, vehicles=p.get("fleet.vehicles"))
        for p in points
    ]
    return Outline(
        **{"format_version": 2, "version": "", "name": "", "description": "", "clock": True},
        axes=axes,
        baseline={
            key: values.index((baseline or {}).get(key, values[0])) for key, values in axes.items()
        },
        has_today=baseline is not None,
        seeds=list(range(seeds)),
        variants=variants,
        goal=goal,
        hours=(480, 1080),
        **more,
    )


def analysed(outline, **metrics):
    """Each metric is by setting and seed, or by setting, day and seed. Fresh seeds come last."""
    given = {name: np.array(rows, dtype=float) for name, rows in metrics.items()}
    given = {name: rows[:, None] if rows.ndim == 2 else rows for name, rows in given.items()}
    first, race, count = next(iter(given.values())), outline.race, len(outline.seeds)
    has_run = np.where(np.isnan(first), np.nan, 1.0)
    if race:
        for setting, seeds in enumerate(race.seeds):
            has_run[setting, :, seeds : count if setting in race.confirmed else None] = np.nan
    usual = {"requests": 100, "share_served": 1, "distance": first} | given
    usual.setdefault("served", 100 * usual["share_served"])
    nothing = 0 * has_run
    values = dict.fromkeys((*outline.metrics, *WALL_CLOCK), nothing)
    values |= {name: figure * has_run for name, figure in usual.items()}
    points = [outline.keys_of(outline.variants[number]) for number in outline.numbers[:, 0]]
    settings = [{key: point[key] for key in outline.setting_keys} for point in points]
    baseline = settings.index(
        {k: outline.axes[k][outline.baseline[k]] for k in outline.setting_keys}
    )
    days = [{"date": day} for day in range(first.shape[1])]
    prices = [[outline.variants[0].prices]] * len(settings)
    figures = Figures(outline, settings, days, baseline, values, 0, 0, None, prices)
    if race is None:
        return Analysis(figures)
    fresh = {
        name: runs[..., count : count + len(race.fresh_seeds)] for name, runs in values.items()
    }
    given, fresh = np.array(race.seeds), replace(figures, values=fresh)
    return Analysis(replace(figures.on_first(count), given=given, fresh=fresh))


def raced(outline, **metrics):
    race = first_round(outline)
    while True:
        analysis = analysed(outline.model_copy(update={"race": race}), **metrics)
        if race.is_over:
            return analysis
        race = next_round(analysis)


def noisy(rng, means, seeds, own=0.02, common=0.08):
    """Return runs around these means. A seed's day is easy or hard for all settings alike."""
    shape = (len(means), seeds)
    return np.array(means)[:, None] * (1 + rng.normal(0, common, seeds) + rng.normal(0, own, shape))
