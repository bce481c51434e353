from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from tests.running import SMALL
from tests.sim.formats.samples import written


def needing(**levels):
    return {"require": levels}


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ({"minimize": "distanse"}, "goal.minimize: there is no .* Did you mean 'distance'"),
        ({"maximize": "nts"}, "Did you mean 'n_ts'"),
        ({"minimise": "distance"}, "Did you mean 'minimize'"),
        ({"minimize": "distance", "maximize": "served"}, "not both"),
        ({"minimize": "cost"}, "cost needs prices"),
        ({"minimize": "hindsight_gap"}, "needs `hindsight: true`"),
        ({"minimize": "n_ts"}, "nothing holds n_ts back"),
        ({"minimize": "commitment"} | needing(late={"at_most": 1}), "must be all numbers"),
        (needing(share_serve={"at_least": 0.9}), "Did you mean 'share_served'"),
        (needing(queueing={"at_most": 9}), "queueing needs docks"),
        (needing(share_served="98%"), "give a level as {at_least"),
        (needing(share_served={"atleast": 0.9}), "give a level as {at_least"),
        (needing(share_served={"at_least": 98}), "write a share as 0.98 or 98%"),
        (needing(late={"at_most": -1}), "never below 0"),
        (needing(late={"at_least": 3, "at_most": 2}), "no figure is at least 3 and at most 2"),
        (
            needing(share_on_time={"at_least": "95%"}, share_served={"at_most": "90%"}),
            "goal.require.share_on_time: it is never above share_served",
        ),
        (needing(share_served={"at_least": 1}, rejected={"at_least": 1}), "every request served"),
    ],
)
def test_a_goal_that_makes_no_sense_is_refused_before_any_run(goal, message):
    sweep = {"n_ts": [5, 10], "commitment": ["eager", "latest"]}
    with pytest.raises(InputError, match=message):
        dvrplab.study(SMALL | {"sweep": sweep, "goal": goal}, out="study")
    assert not Path("study").exists()


def test_the_error_names_the_line():
    written("optimizer: insertion\ngoal:\n  require:\n    punctuality: {at_least: 9%}\n", "a.yaml")
    with pytest.raises(InputError, match=r"a\.yaml, line 4: goal\.require\.punctuality"):
        dvrplab.study("a.yaml")


def test_cost_is_no_goal_where_a_setting_has_no_prices():
    variants = {"plain": {}, "priced": {"costs.per_vehicle": 100}}
    with pytest.raises(InputError, match="some have no `costs`"):
        dvrplab.study(SMALL | {"variants": variants, "goal.minimize": "cost"})
