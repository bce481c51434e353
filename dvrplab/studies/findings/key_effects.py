"""Which keys matter and which interact, in words."""

import numpy as np

from dvrplab.formatting import SHARES, counted
from dvrplab.studies.analysis.analysis import Analysis
from dvrplab.studies.analysis.effects import Effect, effects
from dvrplab.studies.findings.names import Names, capitalised, listing
from dvrplab.studies.findings.phrases import metric_name
from dvrplab.studies.outline import VARIANT
from sim.model.travel import Floats

# An interaction with less of the variation than this changes no decision.
LEAST_SHARE = 0.01


def what_matters(analysis: Analysis, aim: str) -> list[str]:
    """Speak of the aim, and of the first service level where another key leads in that."""
    if not (found := effects(analysis, aim)):
        return []
    sentences = [_ranked(analysis, aim, found), _interactions(analysis, aim, found)]
    service = analysis.outline.service.metric
    leading = [e.keys for e in effects(analysis, service) if e.is_clear and len(e.keys) == 1]
    if leading and leading[0] != next(
        (e.keys for e in found if e.is_clear and len(e.keys) == 1), None
    ):
        name = metric_name(analysis, service)
        sentences.append(f"For {name}, {_the(analysis, leading[0][0])} matters most.")
    if analysis.outline.race:
        seeds = counted(int(analysis.figures.seeds.min()), "seed")
        sentences.append(f"This rests on the {seeds} that every setting had.")
    return [" ".join(filter(None, sentences))]


def _the(analysis: Analysis, key: str) -> str:
    return "the variant" if key == VARIANT else f"the {Names(analysis.outline).title(key)}"


def _swing(metric: str, means: Floats) -> str:
    """From the least to the most."""
    swing, least = np.ptp(means), abs(means.min())
    if metric in SHARES:
        return f"{100 * swing:.1f} points"
    return f"{swing / least:.1%}" if least else f"{swing:,.1f}"


def _ranked(analysis: Analysis, metric: str, found: list[Effect]) -> str:
    alone, name = [e for e in found if len(e.keys) == 1], metric_name(analysis, metric)
    clear = [(_the(analysis, e.keys[0]), _swing(metric, e.means)) for e in alone if e.is_clear]
    if not clear:
        return f"No key alone makes a clear difference to {name}."
    text = f"For {name}, {clear[0][0]} matters most (it moves it by {clear[0][1]})"
    if clear[1:]:
        text += f", then {listing(f'{key} ({swing})' for key, swing in clear[1:])}"
    if idle := [_the(analysis, e.keys[0]) for e in alone if not e.is_clear]:
        text += f"; {listing(idle)} make{'s' * (len(idle) == 1)} no clear difference"
    return f"{text}."


def _interactions(analysis: Analysis, metric: str, found: list[Effect]) -> str:
    pairs = [e for e in found if len(e.keys) == 2 and e.is_clear and e.share >= LEAST_SHARE]
    if not pairs:
        return "No two keys clearly interact."
    keys, means = pairs[0].keys, pairs[0].means
    order = [e.keys for e in found]
    if order.index(keys[:1]) > order.index(keys[1:]):
        keys, means = keys[::-1], means.T
    # Across the key that matters more, show the two values at which the other acts least alike.
    shapes = means - means.mean(axis=1, keepdims=True)
    apart = np.abs(shapes[:, None] - shapes[None]).sum(axis=2)
    rows = sorted(np.unravel_index(apart.argmax(), apart.shape), key=lambda n: -np.ptp(means[n]))
    low, high = sorted((int(means[rows[0]].argmin()), int(means[rows[0]].argmax())))
    names, (major, minor) = Names(analysis.outline), (analysis.outline.axes[key] for key in keys)
    changes = []
    for row in rows:
        start, end = means[row, [low, high]]
        size = f"{end / start - 1:+.1%}" if start > 0 else f"{end - start:+,.1f}"
        size = f"{100 * (end - start):+.1f} points" if metric in SHARES else size
        changes.append(f"{size} with {names.phrase(keys[0], major[row])}")
    first, second = (_the(analysis, key) for key in keys)
    before, after = (names.phrase(keys[1], minor[column]) for column in (low, high))
    text = (
        f"{capitalised(first)} and {second} interact: going from {before} to {after} changes it by "
        f"{changes[0]}, but by {changes[1]}."
    )
    others = (" with ".join(_the(analysis, key) for key in pair.keys) for pair in pairs[1:])
    return f"{text} So do {listing(others, 3)}." if pairs[1:] else text
