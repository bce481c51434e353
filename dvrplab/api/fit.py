"""Fitting the hyper-heuristic's model to a study of two optimizers (thesis 7.3)."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from dvrplab.api._overwriting import refuse_to_overwrite
from dvrplab.days.replays.recording import Recording
from dvrplab.paths import PathLike
from dvrplab.studies.analysis.figures import run_rows
from dvrplab.studies.outline import read_outline
from dvrplab.studies.store import Store
from optim.thesis.hyper.model import CHOOSABLE, Model
from optim.thesis.hyper.regression import leave_one_out, select_and_fit
from optim.thesis.instance_features import NAMES, features, known_at_opening
from sim.errors import InputError
from sim.files.saving import save_json
from sim.formats.native import json_of
from sim.model.travel import Floats

FEWEST_DAYS = 5


def fit(study: PathLike, *, out: PathLike | None = None, overwrite: bool = False) -> dict[str, Any]:
    """Fit a model for the optimizer `hyper`, and return it as the plain data that `out` gets.

    Its `leave_one_out` has the share of days on which the right optimizer was chosen, and the mean
    distance, relative to the better of the two, of the model's choice and of each optimizer alone.
    """
    if out is not None:
        refuse_to_overwrite(Path(out), overwrite)
    optimizers, described, distances = _observations(Path(study))
    ratios = distances[:, 0] / distances[:, 1]
    columns, terms = select_and_fit(described, ratios)
    chosen = (leave_one_out(described, ratios) > 1).astype(int)
    relative = distances / distances.min(axis=1, keepdims=True)
    achieved = relative[range(len(ratios)), chosen]
    model = Model(
        format_version=1,
        optimizers=(optimizers[0], optimizers[1]),
        intercept=terms[0],
        coefficients={NAMES[c]: term for c, term in zip(columns, terms[1:], strict=True)},
        leave_one_out={
            "days": len(ratios),
            "right": (achieved == 1).mean(),
            "chosen": achieved.mean(),
            "first": relative[:, 0].mean(),
            "second": relative[:, 1].mean(),
        },
    ).model_dump(mode="json")
    if out is not None:
        save_json(Path(out), model)
    return model


def _observations(folder: Path) -> tuple[list[dict[str, Any]], Floats, Floats]:
    """Return the two optimizers, and each day's features and mean distance under each."""
    described: dict[int, list[float]] = {}
    results: defaultdict[bytes, defaultdict[int, list[tuple[float, float]]]]
    results = defaultdict(lambda: defaultdict(list))
    for row in run_rows(read_outline(folder), Store(folder)):
        if row["status"] != "ok":
            continue
        if row["log"] is None:
            raise InputError(f"{folder}: has no logs to take features from; run it with keep_logs")
        recording = Recording(folder / row["log"])
        day = recording.ledger.day
        key = hash((json_of(day), recording.policy))
        if key not in described:
            opening = day.among(known_at_opening(day))
            found = features(opening, range(1, len(opening.stops)))
            described[key] = [found[name] for name in NAMES]
        results[orjson.dumps(recording.scenario["optimizer"])][key].append(
            (row["distance"], row["served"])
        )
    optimizers = [orjson.loads(keys) for keys in results]
    if len(optimizers) != 2 or any(keys["name"] not in CHOOSABLE for keys in optimizers):
        raise InputError(
            f"{folder}: a model needs a study of exactly two of {', '.join(CHOOSABLE)}"
        )
    means = {
        key: np.array([np.mean(runs[key], axis=0) for runs in results.values()])
        for key in described
        if all(key in runs for runs in results.values())
    }
    # A distance says nothing where one optimizer served fewer requests.
    days = [key for key, both in means.items() if both[0, 1] == both[1, 1] and both[:, 0].all()]
    if len(days) < FEWEST_DAYS:
        raise InputError(
            f"{folder}: has {len(days)} days that both serve alike; a model needs {FEWEST_DAYS}"
        )
    return (
        optimizers,
        np.array([described[d] for d in days]),
        np.array([means[d][:, 0] for d in days]),
    )
