from pathlib import Path

import pytest

from dvrplab import InputError
from dvrplab.studies.design.axes import axes_of


def dates(first, last, **more):
    return axes_of({"date": {"from": first, "to": last, **more}}, Path())["date"]


def test_a_range_of_dates_has_both_ends():
    assert dates("2024-02-28", "2024-03-01") == ["2024-02-28", "2024-02-29", "2024-03-01"]
    assert dates("06-28", "07-12", step=7) == ["06-28", "07-05", "07-12"]


@pytest.mark.parametrize("ends", [("06-03", "2024-06-09"), ("06-09", "06-03"), (1, 5)])
def test_a_range_that_is_not_of_dates_is_refused(ends):
    with pytest.raises(InputError, match=r"sweep\.date: a range"):
        dates(*ends)
