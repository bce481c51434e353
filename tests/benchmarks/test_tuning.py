from dataclasses import fields, replace

import numpy as np
import pytest

from benchmarks.tuning import cost_of, days_from, tuned
from optim.lns.factors import Factors


def test_tuning_finds_the_bottom_of_a_known_bowl():
    def score(factors, _):
        return (
            np.array([np.log(factors.reserve / 1.2) ** 2 + np.log(factors.load_share / 0.2) ** 2])
            / 50
        )

    found = tuned(score, [()] * 200, np.random.default_rng(0))
    assert (found.reserve, found.load_share) == pytest.approx((1.2, 0.2), rel=0.1)


def test_every_factor_reaches_the_optimizer():
    days = days_from(np.random.default_rng(3), 20, maps=[])
    shipped = [cost_of(Factors(), day, 2000) for day in days]

    def matters(field):
        values = (field.type(scale * getattr(Factors(), field.name)) for scale in (30, 0.03))
        others = [replace(Factors(), **{field.name: value}) for value in values]
        pairs = zip(days, shipped, strict=True)
        return any(cost_of(other, day, 2000) != cost for day, cost in pairs for other in others)

    assert [field.name for field in fields(Factors) if not matters(field)] == []
