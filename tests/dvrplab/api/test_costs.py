"""The bill through each verb that takes a day or a log."""

from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from sim.log.bill import BILL
from tests.running import BAD_DAY, SMALL, command

COSTS = {"per_vehicle": 80, "per_distance": 0.4, "per_hour": 20, "per_waiting_hour": 1}
PRICED = SMALL | {"costs": COSTS | {"per_rejection": 500}}


def bill(summary):
    return {name: summary[name] for name in BILL}


@pytest.mark.parametrize("seed", range(1, 7))
def test_run_replay_check_and_a_second_run_agree_on_a_bad_day(seed):
    bad = BAD_DAY | {"cancel_share": 0.5}
    day = PRICED | {"disruptions": bad, "fleet.vehicles": 2, "generate.window": 0.05, "seed": seed}
    paid = bill(dvrplab.run(day, out="day").summary)
    assert bill(dvrplab.replay("day").summary) == paid
    assert bill(dvrplab.run("day/events.jsonl").summary) == paid
    checked = dvrplab.check(day, "day/schedule.csv")
    assert (bill(checked), checked["violations"]) == (pytest.approx(paid, abs=0.01), [])


def test_a_fork_keeps_its_parents_prices_or_prices_the_whole_day_anew():
    dvrplab.generate(PRICED, out="day.json")
    parent = dvrplab.run("day.json", {"optimizer": "insertion"}, out="day").summary
    same = dvrplab.fork("day", at="50%")
    assert (bill(same.summary), same.comparison["same_prices"]) == (bill(parent), True)
    changed = dvrplab.fork("day", {"costs.per_distance": 2, "costs.per_hour": None}, at="99%")
    assert changed.summary["cost_distance"] == pytest.approx(2 * parent["distance"])
    assert changed.summary["cost_vehicles"] == parent["cost_vehicles"]
    assert changed.comparison["metrics"]["cost_hours"]["difference"] == -parent["cost_hours"] < 0
    assert not changed.comparison["same_prices"]
    assert "cost" not in dvrplab.fork("day", {"costs": None}, at="50%").summary


def test_a_fork_can_price_a_day_that_had_no_costs():
    assert "cost" not in dvrplab.run(SMALL, out="day").summary
    assert "cost" not in dvrplab.compare("day", "day")["metrics"]
    fork = dvrplab.fork("day", {"costs.per_vehicle": 10}, at="50%", out="fork")
    cost = 10 * fork.summary["vehicles_used"]
    assert fork.comparison["metrics"]["cost"] == {"a": None, "b": cost, "difference": None}
    assert dvrplab.replay("fork").summary["cost"] == cost


def test_the_command_and_the_report_show_the_bill_or_say_that_there_is_none():
    Path("orders.csv").write_text("id,x,y\na,3,4\ndepot,0,0\n")
    run = ("run", "orders.csv", "--set", "optimizer=insertion")
    assert "Only distance was counted" in command(*run, "--out", "plain").stdout
    assert "Only distance was counted" in Path("plain/report.html").read_text()
    prices = ("--set", "costs={per_vehicle: 80, per_distance: 0.5}")
    printed = command(*run, *prices, "--out", "day").stdout
    assert "85.00, or 85.00 an order (vehicles used 80.00, distance 5.00)" in printed
    page = Path("day/report.html").read_text()
    assert "<dt>Vehicles used</dt><dd>80.00" in page
    assert "Only distance" not in printed + page
    Path("day.sol").write_text("Route #1: 1\nCost 85\n")
    checked = command("check", "orders.csv", "day.sol", *prices).stdout
    assert "Cost 85.00, or" in checked
    assert "The file states" not in checked


def test_waiting_has_one_price():
    with pytest.raises(InputError, match=r"waiting_cost: costs\.per_waiting_hour"):
        dvrplab.run(PRICED | {"optimizer": {"name": "lns", "waiting_cost": 1}})
