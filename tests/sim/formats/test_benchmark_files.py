import math
import re

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError, Request
from sim.instance import Fleet
from tests.sim.formats.samples import SOLOMON, VRPLIB, VRPTEST, day_in

SAVINGS = {
    "clean": lambda text: text,
    "Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "spaced": lambda text: re.sub(" +", " \t ", text).replace("\n", " \n\n"),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_vrptest(saving):
    day = day_in(SAVINGS[saving](VRPTEST), "any.txt")
    assert day.requests == (Request("1", 4, 2, 20), Request("2", 5, 3, 70))
    assert day.travel.coordinates.tolist() == [[0, 0], [6, 8.5], [3, 4]]
    assert (day.fleet, day.opens, day.closes) == (Fleet(4, 10), 0, 100)


@pytest.mark.parametrize("saving", SAVINGS)
def test_vrplib(saving):
    day = day_in(SAVINGS[saving](VRPLIB), "any.txt")
    assert [(r.id, r.size) for r in day.requests] == [("2", 4), ("3", 5), ("4", 6)]
    assert (day.fleet.vehicles, day.fleet.capacity, day.travel.distance(0, 1)) == (None, 10, 3)


@pytest.mark.parametrize("saving", SAVINGS)
def test_solomon(saving):
    day = day_in(SAVINGS[saving](SOLOMON), "any.txt")
    assert day.requests == (Request("1", 10, 9, 0, 30, 60), Request("2", 15, 9, 0, 0, 90))
    assert (day.fleet.vehicles, day.closes, day.travel.distance(0, 1)) == (3, 200, 2.8)


def test_rounding_can_be_changed():
    assert day_in(VRPLIB, rounding="none").travel.distance(0, 1) == math.sqrt(8)


@pytest.mark.parametrize(
    ("layout", "numbers"),
    {
        "FULL_MATRIX": "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0",
        "UPPER_ROW": "1 2 3\n4 5\n6",
        "LOWER_COL": "1 2 3 4 5 6",
        "LOWER_ROW": "1 2 4 3 5 6",
        "UPPER_COL": "1 2 4 3 5 6",
        "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
        "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    }.items(),
)
def test_every_layout_of_an_explicit_matrix(layout, numbers):
    section = f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    day = day_in(re.sub(r"(?s)EUC_2D.*(?=DEMAND)", section, VRPLIB))
    assert day.travel.distances.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_release_times_mean_parcel_trips():
    day = day_in(VRPLIB.replace("DEPOT_", "RELEASE_TIME_SECTION\n1 0\n2 0\n3 9\n4 2\nDEPOT_"))
    assert (day.loading, [r.release for r in day.requests]) == ("per_request", [0, 9, 2])


def test_a_static_file_can_be_given_releases_from_a_seed():
    first, same, other = (day_in(VRPLIB, redraw={}, seed=seed).requests for seed in (1, 1, 2))
    assert first == same != other
    assert all(request.release > 0 for request in first)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VRPLIB.replace("1\n-1", "1\n2\n-1"), "several depots"),
        (VRPLIB.replace("CVRP", "PDPTW"), "paired pickups and deliveries"),
        (VRPLIB.replace("EOF", "PICKUP_AND_DELIVERY_SECTION\n1 0\nEOF"), "paired pickups"),
        (VRPLIB.replace("CAPACITY", "DISTANCE : 9\nCAPACITY"), "limit on a route's length"),
        (VRPLIB.replace("3 0 5\n", ""), "line 6: NODE_COORD_SECTION lacks id 3"),
        (VRPLIB.replace(": 4", ": 9000000"), "above the limit of 200,001"),
        (VRPTEST.replace("NUM_DEPOTS: 1", "NUM_DEPOTS: 2"), "several depots"),
        (VRPTEST.replace("VISITS: 2", "VISITS: 3"), "NUM_VISITS is 3, but"),
        (VRPTEST[:-30], "cut off"),
        (SOLOMON.replace("30        60", "60 30"), "line 11: customer 1 has a window that ends"),
        ("", "the file is empty"),
    ],
    ids=lambda value: value[:25],
)
def test_what_cannot_be_simulated_is_refused_by_name(content, message):
    with pytest.raises(InputError, match=message):
        day_in(content)


@pytest.mark.parametrize("name", ["day.vrp", "day.csv", "day.tsv", "day.json"])
def test_a_generated_day_reads_back_as_it_was(name):
    keys = {"generate": {"requests": 12, "window": [0.1, 0.3]}}
    for file in (name, "whole.json"):
        dvrplab.generate(keys, out=file, seed=4)
    day, whole = day_in(None, name), day_in(None, "whole.json")
    assert (day.requests, day.opens, day.closes) == (whole.requests, 0, 600)
    assert np.array_equal(day.travel.coordinates, whole.travel.coordinates)
