import numpy as np
import pytest

from sim.model.travel import Travel


@pytest.mark.parametrize(
    ("rounding", "length"),
    [("none", 2.8284271), ("nearest", 3), ("one_decimal", 2.8), ("three_decimals", 2.828)],
)
def test_legs_are_rounded_as_asked(rounding, length):
    travel = Travel(np.array([[0.0, 0], [2, 2]]), rounding=rounding, speed=2)
    assert (travel.distance(0, 1), travel.duration(1, 0)) == pytest.approx((length, length / 2))


def test_a_degree_of_the_equator_is_111_km_even_across_the_date_line():
    travel = Travel(np.array([[179.5, 0], [-179.5, 0]]), geographic=True, detour=2)
    assert travel.distance(0, 1) == pytest.approx(2 * 111.195, abs=1e-3)
