from dataclasses import replace
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from tests.days import travels


@given(travels(5), st.sampled_from([1.0, 1.3]))
def test_the_quick_duration_is_the_duration_to_the_last_bit(travel, detour):
    travel = replace(travel, detour=detour)
    quick = travel.quick_duration()
    for leg in product(range(5), repeat=2):
        assert quick(*leg) == travel.duration(*leg)
