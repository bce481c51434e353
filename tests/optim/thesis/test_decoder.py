import pytest

from benchmarks.evaluation import compared


@pytest.mark.parametrize(("k", "sizes"), [(1, "uniform"), (2, "skewed"), (3, "uniform")])
def test_the_tuned_decoder_agrees_with_the_plain_one(k, sizes):
    """`compared` fails on a cost that differs, or on a good vector that was cut short."""
    day = {"generate": {"requests": 45, "sizes": sizes}, "fleet.capacity": 160, "service_time": 22}
    totals = compared(day | {"n_ts": 10}, 6000, k=k)
    assert 100 < totals["cut_short"] < totals["evaluations"] - 100
