"""Real deliveries in Jilin, held to figures that are computed straight from the file."""

import csv
import datetime as dt
import gzip
from collections import defaultdict
from statistics import fmean

import pytest

import dvrplab
from dvrplab.days.observed.ledger import RealLedger
from dvrplab.days.observed.reconstruction import reconstruction_of
from dvrplab.days.observed.sources import real_days
from dvrplab.scenario.draft import draft_of
from tests.days import SHARED, needs_shared

pytestmark = needs_shared
JILIN = SHARED / "data/logs/deliveries-jilin.csv.gz"


def orders_by_day(region):
    days = defaultdict(dict)
    with gzip.open(JILIN, "rt") as file:
        for row in csv.DictReader(file):
            if region in (None, int(row["region_id"])):
                placed, done = (
                    dt.datetime.fromisoformat(f"2022-{row[key]}")
                    for key in ("accept_time", "delivery_time")
                )
                wait = (done - placed).total_seconds() / 60
                days[row["accept_time"][:5]][row["order_id"]] = row["courier_id"], wait
    return days


def check_every_day(region):
    expected = orders_by_day(region)
    for real in real_days(draft_of(JILIN, region and {"read.where.region_id": region})):
        setup, header, events = reconstruction_of(real)
        ledger = RealLedger(setup.instance, setup.policy, header)
        for event in events:
            ledger.apply(event)
        served = {
            e["request"]: (
                header["vehicles"][e["vehicle"] - 1],
                e["t"] - ledger.placed[e["request"]],
            )
            for e in events
            if e["event"] == "unload_end"
        }
        summary, orders = ledger.summary(), expected.pop(real.date)
        assert served == orders
        assert summary["waiting_mean"] == pytest.approx(fmean(w for _, w in orders.values()))
        assert (summary["served"], summary["violations"]) == (len(orders), [])
    assert not expected


def test_each_day_has_every_order_with_its_courier_and_its_wait():
    check_every_day(None)


def test_a_fork_of_a_day_runs_to_its_end():
    keys = {"date": "09-25", "read.where.region_id": 31, "optimizer": "insertion"}
    dvrplab.reconstruct(JILIN, keys, out="day")
    fork = dvrplab.fork("day", at="12:00")
    assert (fork.summary["served"], fork.summary["violations"]) == (68, [])


@pytest.mark.parametrize("region", [31, 53, 129])
def test_a_fit_to_two_thirds_of_the_days_holds_on_the_rest(region):
    test = dvrplab.calibrate(JILIN, {"read.where.region_id": region})["validation"]
    assert abs(test["total_error"]) <= 0.12
    assert test["median_tour_error"] <= 0.23
    assert test["before_the_fit"]["total_error"] < -0.5


def test_a_log_without_vehicles_is_told_what_it_lacks():
    with pytest.raises(
        dvrplab.InputError, match=r"no column for who served.*and none for the time"
    ):
        dvrplab.calibrate(SHARED / "data/logs/meals-helsinki.csv.gz")
