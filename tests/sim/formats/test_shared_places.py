import json
import sys
from pathlib import Path

import numpy as np
import pytest

import dvrplab
from dvrplab import InputError
from sim import limits
from sim.errors import InputWarning
from sim.formats.matrix_text import MatrixText
from tests.running import PROJECT, events_in
from tests.sim.formats.samples import day_in, written
from tests.sim.formats.test_matrices import KM_AS_IN_FILE, PLACES, reply_for, with_reply

# From the i-th of four places to the j-th is 10 i + j, so that a leg tells its ends.
FIGURES = [[0 if i == j else 10 * i + j for j in range(1, 5)] for i in range(1, 5)]
ORDERS = "id,place\na,mill\nb,zoo\nc,mill\n"


def roads(*labels, corner="", key="durations"):
    labels = labels or ("depot", "mill", "school", "zoo")
    rows = [[corner, *labels], *([name, *row] for name, row in zip(labels, FIGURES, strict=True))]
    return {key: written("\n".join(",".join(map(str, row)) for row in rows), f"{key}.csv")}


def way(day):
    """Return the legs from the depot through every stop, in the file's order, and back."""
    stops = len(day.stops)
    return [day.legs.duration(stop, (stop + 1) % stops) for stop in range(stops)]


def said(day):
    return " ".join(day.assumptions)


@pytest.mark.parametrize("header", ["place", "Place ID", "location", "locationId", "site", "NODE"])
def test_orders_share_a_place_and_only_the_days_places_are_kept(header):
    day = day_in(ORDERS.replace("place", header), travel=roads())
    assert way(day) == [12, 24, 42, 21]
    assert day.travel.durations.shape == (3, 3)
    assert f"a row for each place in '{header}' (columns.place)" in said(day)
    assert "Not used" not in said(day)


def test_any_column_may_be_named_and_the_others_are_still_listed():
    day = day_in(ORDERS.replace("place", "Kunde"), travel=roads(), columns={"place": "Kunde"})
    assert way(day) == [12, 24, 42, 21]
    day = day_in("id,site,location\na,mill,Ely\nb,zoo,Ely\n", travel=roads())
    assert way(day) == [12, 24, 41]
    assert "Not used: location (columns)." in day.assumptions


@pytest.mark.parametrize(
    ("log", "labels", "corner"),
    [
        ("a,MILL\nb,Depot\nc,zoo", ("depot", "mill", "school", "Zoo"), "from/to"),
        ("a,7\nb,0\nc,9.0\ndepot,0", ("000", "007", "008", "009"), ""),
        ("depot,1\na,002\nb,depot\nc,04", ("1", "2", "3", "4"), "Unnamed: 0"),
        ("depot,W1\na,01\nb,w1\nc,1", ("W1", "01", "001", "1"), ""),
    ],
)
def test_labels_survive_a_spreadsheet_and_an_order_may_be_at_the_depot(log, labels, corner):
    day = day_in(f"id,place\n{log}\n", travel=roads(*labels, corner=corner))
    assert way(day) == [12, 21, 14, 41]
    assert day.legs.places.tolist() == [0, 1, 0, 2]


def test_a_named_column_of_places_does_not_turn_an_order_into_the_depots_row():
    log = "id,site name\na,mill\nb,depot\n"
    assert way(day_in(log, travel=roads(), columns={"place": "site name"})) == [12, 21, 0]


def test_each_matrix_has_its_own_order_and_corner():
    km = written("school,zoo,depot,mill,\n1,0,2,3,zoo\n4,5,6,0,mill\n7,8,0,9,depot\n", "km.csv")
    day = day_in(ORDERS, travel=roads() | {"distances": km})
    assert way(day) == [12, 24, 42, 21]
    assert day.travel.distances.tolist() == [[0, 9, 8], [6, 0, 5], [2, 3, 0]]


@pytest.mark.parametrize("columns", [{}, {"place": "place"}])
@pytest.mark.parametrize(
    ("log", "labels", "message"),
    [
        (ORDERS.replace("zoo", ""), (), "row 3, column 'place': the cell is empty"),
        (ORDERS.replace("zoo", "zo"), (), "row 3, column 'place': .* no label 'zo'.* 'zoo'"),
        ("id,place\na,pier\n", (), "row 2, column 'place': .* no label 'pier'"),
        (ORDERS + "depot,W2\n", (), "row 5, column 'place': .* no label 'W2'"),
        (ORDERS, ("W1", "mill", "school", "zoo"), "no label `depot`.* a row with the id `depot`"),
        (ORDERS, ("depot", "Mill", "MILL", "zoo"), "row 2, .* both 'Mill' and 'MILL'"),
        (ORDERS, ("depot", "mill", "zoo", "zoo"), "row 3, .* 'zoo' twice"),
    ],
)
def test_a_bad_label_is_refused_by_its_row(log, labels, message, columns):
    with pytest.raises(InputError, match=message):
        day_in(log, travel=roads(*labels), columns=columns)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("\nzoo", "\nzo", "no row labelled 'zoo'"), ("42", "-1", "place 'zoo' to place 'mill'")],
)
def test_a_bad_matrix_is_refused_by_its_labels(old, new, message):
    travel = roads()
    written(Path("durations.csv").read_text().replace(old, new), "durations.csv")
    with pytest.raises(InputError, match=message):
        day_in(ORDERS, travel=travel)


def test_a_matrix_without_labels_takes_row_numbers_only_when_told():
    np.save("roads.npy", FIGURES)
    log, keys = "id,node\na,3\nb,1\n", {"travel": {"durations": "roads.npy"}}
    with pytest.raises(InputError, match=r"must be 3 by 3.* 'node', name that column"):
        day_in(log, **keys)
    keys["columns"] = {"place": "node"}
    assert way(day_in(log, **keys)) == [14, 42, 21]
    with pytest.raises(InputError, match=r"row 2, .* '4' is not the number .* 0 to 3"):
        day_in(log.replace("3", "4"), **keys)
    with pytest.raises(InputError, match="no place is 0"):
        day_in("id,node\ndepot,1\na,2\n", **keys)


def test_the_limit_is_on_places():
    count = limits.MATRIX_PLACES + 5
    day = day_in("place\n" + "mill\nzoo\n" * (count // 2), travel=roads())
    assert (len(day.requests), len(day.travel.durations)) == (count, 3)


MAPPED = "id,place,x,y\na,mill,,\nb,zoo,30,40\nc,Mill,10,20\ndepot,,0,0\nd,depot,,\n"


@pytest.mark.parametrize("columns", [{}, {"place": "place"}])
@pytest.mark.parametrize("has_matrix", [False, True])
def test_one_row_gives_the_coordinates_of_its_place(has_matrix, columns):
    day = day_in(MAPPED, columns=columns, travel=roads() if has_matrix else {})
    assert day.legs.coordinates.tolist() == [[0, 0], [10, 20], [30, 40], [10, 20], [0, 0]]
    assert "Not used" not in said(day)


@pytest.mark.parametrize("columns", [{}, {"place": "place"}])
@pytest.mark.parametrize("has_matrix", [False, True])
def test_the_rows_of_a_place_must_agree(has_matrix, columns):
    log = MAPPED.replace("Mill", "mill") + "e,zoo,31,40\nf,zoo,31,40\n"
    with pytest.raises(InputError, match=r"row 3, .* 'zoo' has other coordinates .* on row 7"):
        day_in(log, columns=columns, travel=roads() if has_matrix else {})


def test_spellings_of_one_label_must_agree_too():
    with pytest.raises(InputError, match=r"row 4, .* 'Mill' has other coordinates .* on row 2"):
        day_in(MAPPED.replace("mill,,", "mill,11,20"), travel=roads())


def test_an_order_at_the_depot_shows_where_that_is():
    day = day_in("id,place,x,y\na,mill,10,20\nb,depot,3,4\n", travel=roads())
    assert day.legs.coordinates.tolist() == [[3, 4], [10, 20], [3, 4]]
    assert "depot.at" not in said(day)


def test_a_row_that_is_left_out_still_lends_its_coordinates():
    log = "id,place,x,y,team\na,mill,10,20,red\nb,mill,,,blue\nc,zoo,5,5,blue\n"
    day = day_in(log, read={"where": {"team": "blue"}})
    assert day.legs.coordinates[1:].tolist() == [[10, 20], [5, 5]]


def test_towns_are_no_places():
    log = "id,location,x,y\na,Ely,10,20\nb,Ely,30,40\nc,,5,5\n"
    day = day_in(log)
    assert day.travel.coordinates[1:].tolist() == [[10, 20], [30, 40], [5, 5]]
    assert "Not used: location (columns)." in day.assumptions
    np.save("roads.npy", FIGURES)
    for travel in (roads("depot", "a", "b", "c"), {"durations": "roads.npy"}):
        day = day_in(log, travel=travel)
        assert (way(day), day.legs.has_own_places) == ([12, 23, 34, 41], True)
        assert "a row for each order, and does not go by 'location'" in said(day)


@pytest.mark.parametrize("last", ["3", "a slip"])
def test_where_ids_and_places_both_fit_it_asks(last):
    log, travel = f"id,site\n1,2\n2,2\n3,{last}\n", roads("depot", "1", "2", "3")
    with pytest.raises(InputError, match=r"fits both .* columns\.place, or list it in read.ignore"):
        day_in(log, travel=travel)
    assert way(day_in(log, travel=travel, read={"ignore": "site"})) == [12, 23, 34, 41]


def test_it_does_not_ask_where_the_legs_are_the_same_or_the_coordinates_tell():
    travel = roads("depot", "1", "2", "3")
    for log in ("id,site\n1,1\n2,2\n3,3\n", "id,site,x,y\n1,2,10,20\n2,2,30,40\n3,3,5,5\n"):
        assert way(day_in(log, travel=travel)) == [12, 23, 34, 41]


def test_of_two_columns_that_fit_it_asks():
    with pytest.raises(InputError, match="both 'site' and 'node' could be the labels"):
        day_in("id,site,node\na,mill,zoo\n", travel=roads())


@pytest.mark.parametrize("has_depot", [True, False])
def test_several_orders_at_one_waypoint_of_a_reply(has_depot):
    sites = [3, 0, 3, 1, 2, 4, 0]
    rows = [f"A{n},S{site},{','.join(PLACES[site])}" for n, site in enumerate(sites)]
    log = "\n".join(["id,site,lat,lon", *rows, *["depot,,50.06,19.94"] * has_depot])
    day = with_reply(reply_for([2, 5, 0, 1, 4, 3]), log)
    assert len(day.travel.distances) == 6
    legs = day.travel.among(day.legs.places).distances
    assert legs == pytest.approx(KM_AS_IN_FILE[np.ix_([5, *sites], [5, *sites])])


LONG = "id,place,release\n" + "".join(
    f"{n},{place},2024-06-{day} {8 + (n > 11):02}:00\n"
    for n, (day, place) in enumerate([(17, "mill"), (17, "mill"), (18, "zoo"), (19, "pier")], 11)
)


def test_days_have_the_same_hours_and_a_bad_label_stops_its_own_day_alone():
    days = [day_in(LONG, date=f"2024-06-{day}", travel=roads()) for day in (17, 18)]
    assert list(map(way, days)) == [[12, 0, 21], [14, 41]]
    # The last release, two hours to react and the zoo's trip of 60 minutes.
    assert [day.closes for day in days] == [720, 720]
    written(Path("durations.csv").read_text().replace("41", "99"), "durations.csv")
    travel = {"durations": "durations.csv"}
    assert day_in(LONG, date="2024-06-17", travel=travel).closes == 780
    with pytest.raises(InputError, match=r"row 5, .* no label 'pier'"):
        day_in(LONG, date="2024-06-19", travel=travel)


def test_a_study_parses_each_row_of_the_matrix_once(monkeypatch):
    parsed, numbers = [], MatrixText.numbers

    def counting(self, row, *arguments, **keys):
        parsed.append(row[1][0])
        return numbers(self, row, *arguments, **keys)

    monkeypatch.setattr(MatrixText, "numbers", counting)
    keys = {"travel": roads(), "optimizer": "insertion", "replications": 1}
    study = dvrplab.study(written(LONG.replace("pier", "zoo")), keys, jobs=1)
    km = [float(run["distance"]) for run in study.rows()]
    assert km == [33 / 2, 55 / 2, 55 / 2]  # at 30 km/h
    assert parsed == ["depot", "mill", "zoo"]


@pytest.mark.parametrize("volume", [1, 2])
@pytest.mark.parametrize("log", [ORDERS, MAPPED, "id,place\na,zoo\nb,mill\n"])
def test_a_generated_file_gives_the_same_day(log, volume):
    keys = {"travel": roads(), "volume": volume}
    day = day_in(log, **keys)
    dvrplab.generate("day.csv", keys, out="copy.json")
    dvrplab.generate("day.csv", keys, out="copy.csv")
    assert way(day_in(None, "copy.json")) == way(day)
    assert way(day_in(None, "copy.csv", travel=roads())) == way(day)


def test_inspect_shows_the_place_and_its_starter_names_the_column():
    found = dvrplab.inspect(written(ORDERS), {"travel": roads()}, out="starter.yaml")
    assert [order["place"] for order in found["orders"]] == ["mill", "zoo", "mill"]
    assert "place: place" in Path("starter.yaml").read_text()
    assert way(day_in(None, "starter.yaml")) == [12, 24, 42, 21]


SOLVER = {"name": "command", "args": [sys.executable, str(PROJECT / "examples/solver.py")]}


@pytest.mark.parametrize("optimizer", ["insertion", SOLVER], ids=["insertion", "command"])
def test_every_verb_takes_a_day_of_shared_places(optimizer):
    keys = {"travel": roads(key="distances"), "fleet.vehicles": 1}
    run = dvrplab.run(written(MAPPED), keys | {"optimizer": optimizer}, out="day")
    assert (run.summary["served"], run.summary["violations"]) == (4, [])
    assert events_in("day")[0]["instance"]["requests"]["place"] == [1, 2, 1, 0]
    assert dvrplab.check("day.csv", "day/schedule.csv", keys)["violations"] == []
    assert dvrplab.replay("day").summary["distance"] == run.summary["distance"]
    assert dvrplab.fork("day", {"optimizer": "insertion"}, at="1%").summary["served"] == 4
    with pytest.warns(InputWarning):
        run.export("day.geojson")
    points = json.loads(Path("day.geojson").read_text())["features"][1:5]
    assert [p["geometry"]["coordinates"] for p in points] == [[10, 20], [30, 40], [10, 20], [0, 0]]
