"""The Gymnasium environment."""

import subprocess
import sys
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import dvrplab
from dvrplab import InputError
from tests.running import BAD_DAY, Greedy, events_in, without_clock
from tests.sim.formats.samples import written

DAY = {"generate.requests": 12, "n_ts": 10, "optimizer": Greedy}
PARCELS = DAY | {"loading": "per_request", "generate.window": 0.3}
PAIRS = DAY | {"generate.kind": "couriers", "n_ts": 20, "fleet.vehicles": 3, "latency": 0.5}
PRICED = {"costs": {"per_vehicle": 9, "per_distance": 0.3, "per_hour": 20, "per_rejection": 400}}


def made(source=DAY, settings=None, **more):
    return gymnasium.make(
        "dvrplab.gym:dvrplab/Dispatch-v0", source=source, settings=settings, **more
    )


def episode(env, policy, seed=1, **options):
    """Return the rewards' sum, the summary, and what a rejection without a price cost."""
    (seen, info), total, is_over = env.reset(seed=seed, options=options), 0.0, False
    while not is_over:
        seen, reward, is_over, _, _ = env.step(policy(seen))
        assert seen in env.observation_space
        total += reward
    return total, env.unwrapped.result().summary, info["rejection_cost"]


def all_of(seen):
    return seen["pending"]


def urgent(seen):
    return seen["cannot_wait"]


def none_of(seen):
    return 0 * seen["pending"]


@pytest.mark.parametrize("day", [PARCELS, PAIRS | PRICED | {"disruptions": BAD_DAY}])
def test_it_passes_gymnasiums_checker_without_a_warning(day):
    with warnings.catch_warnings(action="error"):
        check_env(made(day).unwrapped)


def test_the_observation_and_the_rewards_of_a_day_worked_out_on_paper():
    orders = written("id,x,y,size,release,latest\nfar,0,30,5,0,100\nsoon,-8,6,2,0,15\n")
    keys = {"depot": {"at": {"x": 0, "y": 0}, "opens": 0, "closes": 100}, "n_ts": 10}
    keys |= {"fleet": {"speed": 1, "capacity": 10}, "service_time": 0, "optimizer": Greedy}
    env = made(orders, keys, slots=3)
    seen, info = env.reset(seed=1)
    assert (seen["pending"].tolist(), seen["cannot_wait"].tolist()) == ([1, 1, 0], [1, 0, 0])
    assert seen["requests"][0] == pytest.approx([0.2, 0, *[-0.08, 0.06, 0.1, 0, 0.15, 0] * 2])
    assert seen["day"] == pytest.approx([0, 0.1, 1])
    assert (env.unwrapped.places, info["rejection_cost"]) == ([2, 1], 120)
    seen, reward, *_ = env.step([1, 0, 0])
    assert (reward, env.unwrapped.places) == (-10, [1])
    assert episode(env, none_of)[0] == -240


@pytest.mark.parametrize("day", [DAY, PARCELS, PAIRS | {"disruptions": BAD_DAY}])
@pytest.mark.parametrize("prices", [{}, PRICED, {"costs.per_hour": 20}])
def test_the_rewards_add_up_to_the_cost_and_sending_nothing_does_not_pay(day, prices):
    env, totals, random = made(day, prices), [], np.random.default_rng(0)
    for policy in (all_of, lambda _: random.integers(2, size=100), none_of):
        total, summary, rejection_cost = episode(env, policy)
        unpriced = 0 if prices is PRICED else summary["rejected"] * rejection_cost
        assert total == pytest.approx(-summary.get("cost", summary["distance"]) - unpriced)
        assert summary["violations"] == []
        totals.append(total)
    assert summary["served"] == 0
    assert totals[0] > totals[-1]


@pytest.mark.parametrize("slots", [100, 1])
def test_sending_only_what_cannot_wait_loses_nothing_and_keeps_customers_waiting(slots):
    env = made(PARCELS, {"fleet.vehicles": None}, slots=slots)
    eager, lazy = (episode(env, policy)[1] for policy in (all_of, urgent))
    assert lazy["served"] == eager["served"] == 12
    assert lazy["waiting_mean"] > eager["waiting_mean"]


def test_no_pair_waits_for_a_courier_who_may_then_be_elsewhere():
    env = made(PAIRS, {"fleet.vehicles": None, "generate.requests": 40, "latency": 0, "n_ts": 60})
    assert episode(env, urgent)[1]["served"] == 40


def test_an_episode_leaves_an_ordinary_log_which_its_seed_decides():
    env = made(PARCELS)
    _, summary, _ = episode(env, urgent, out="one")
    assert without_clock(dvrplab.replay("one").summary) == without_clock(summary)
    assert dvrplab.check(PARCELS, "one/schedule.csv", seed=1)["violations"] == []
    episode(env, urgent, None, out="next")
    episode(env, urgent, out="same")
    episode(env, urgent, None, out="same next")
    assert events_in("one") == events_in("same") != events_in("next") == events_in("same next")
    dvrplab.run(PARCELS, seed=1, out="run")
    assert events_in("run")[0]["instance"] == events_in("one")[0]["instance"]
    env.reset(options={"out": "left", "settings": {"generate.requests": 3}})
    env.close()
    assert dvrplab.replay("left").summary["requests"] == 3
    assert events_in("left")[-1]["cause"] == "abandoned"


def test_a_day_on_which_nothing_is_ever_pending_has_one_step():
    total, summary, _ = episode(made(DAY, {"fleet.capacity": 0.01}, rejection_cost=5), all_of)
    assert (total, summary["rejected"]) == (-60, 12)


def test_bad_input_gets_a_clear_message():
    for more, words in ({"slots": 0}, "slots: must"), ({"rejection_cost": 0}, "above 0"):
        with pytest.raises(InputError, match=words):
            made(**more)
    env = made(slots=2).unwrapped
    with pytest.raises(InputError, match="Did you mean 'settings'"):
        env.reset(options={"setting": {}})
    with pytest.raises(InputError, match="has no fallback"):
        env.reset(options={"settings": {"on_optimizer_error": "insertion"}})
    with pytest.raises(InputError, match="needs pairs"):
        made(PAIRS, {"optimizer": "ga"}).reset()
    env.reset(seed=1)
    for action in ([1], [0.5, 1]):
        with pytest.raises(InputError, match="a 0 or a 1 for each of the 2 slots"):
            env.step(action)
    episode(env, all_of)
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step([0, 0])


def test_without_the_extra_it_says_what_to_install():
    code = "import sys; sys.modules['gymnasium'] = None; import dvrplab.gym"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "dvrplab.gym needs the extra 'gym'" in done.stderr
