import pytest

from optim.protocol import Plan
from sim.model.policy import Policy
from tests.days import day_of
from tests.running import lived


def test_plan_change_and_empirical_dod_on_paper():
    """The second plan moves one of the first two requests, and the last two plans move none."""

    class Scripted:
        def plan(self, snapshot):
            if snapshot.time == 0:
                return Plan([[1, 2]])
            if snapshot.time == 25:
                return Plan([[1], [2, 3]])
            return Plan([[4]] if 4 in snapshot.pending else [[1], [2, 3]])

    day = day_of((1, 0), (2, 0), (3, 0, {"release": 10}), (4, 0, {"release": 70}))
    summary = lived(day, Policy(t_co=1, n_ts=4, t_ac=0.3), Scripted()).summary
    assert summary["plan_change"] == (1 / 2 + 0 + 0) / 3
    assert (summary["dod"], summary["em_dod"]) == (2 / 4, (4 - 3) / 4)
    # Service starts at 51, 52, 53 and 78.
    assert summary["waiting_mean"] == (51 + 52 + 43 + 8) / 4
    assert summary["waiting_p95"] == pytest.approx(51.85)
    assert summary["utilisation"] == (8 + 6) / 200
