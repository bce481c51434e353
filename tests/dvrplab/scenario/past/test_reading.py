import math
import shutil
from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from dvrplab.scenario.past import places, reading
from dvrplab.scenario.past.files import age_of
from tests.forecasts import (
    AT_HOME,
    HOURS,
    Foreseeing,
    day_with,
    log,
    matrix,
    minutes_between,
    note_of,
    rows,
)
from tests.sim.formats.samples import written

WEEK = [rows(f"2024-06-0{day}", day) for day in range(1, 8)]
GREEDY = {"optimizer": "tests.running:Greedy"}
BY_PLACE = ("date", "release", "place", "size")
UNDATED = ("release", "x", "y", "size")


def ages(day):
    return [past.age for past in day.history.days]


def test_past_orders_are_read_as_todays_are():
    header = "tag,bestellt,x,y,region,bis\n"
    today = written(f"{header}2024-06-10,9:00,1,1,north,17:00\n", "today.csv")
    past = "2024-06-03,10:30,3,4,north,\n2024-06-03,6:00,5,6,north,8:20\n2024-06-03,9:00,7,7,south,"
    keys = {"columns": {"date": "tag", "release": "bestellt", "window_end": "bis"}}
    keys |= {"read.where": {"region": "north"}, "service_time": 7, "promise": 45}
    history = day_with(written(f"{header}{past}\n", "past.csv"), today, **keys).history
    [day] = history.days
    spots = history.travel.coordinates.tolist()
    found = [
        (r.release, s.service, s.latest, spots[s.place]) for r in day.requests for s in r.stops
    ]
    assert (day.age, found) == (7, [(480, 7, 500, [5, 6]), (630, 7, 675, [3, 4])])


def test_earlier_is_the_dates_before_and_the_first_runs_without():
    name = log("week.csv", *WEEK)
    assert ages(day_with("earlier", name, date="2024-06-04")) == [3, 2, 1]
    first = day_with("earlier", name, date="2024-06-01")
    assert first.history is None and "runs without a forecast" in note_of(first)
    named = day_with(name, name, date="2024-06-04")
    assert ages(named) == [3, 2, 1] and "leaves out 4 days from 2024-06-04 on" in note_of(named)
    with pytest.raises(InputError, match=r"forecast.history: week.csv has no day to learn from"):
        day_with(name, name, date="2024-06-01")
    found = dvrplab.inspect(name, {"date": "2024-06-03", "forecast.history": "earlier"})
    assert found["history"] == {"days": 2, "requests": 16, "ages": [2, 1]}


def test_without_a_year_december_is_not_before_january():
    assert [age_of(date, "03-02") for date in ("02-23", "03-02", "12-31")] == [7, 0, 0]
    assert (age_of("01-01", "2024-12-31"), age_of("2023-12-31", "2024-01-02")) == (364, 2)


def test_a_pattern_takes_dates_from_the_names_and_from_runs():
    for day in WEEK[:4]:
        log(f"days/{day[0][0]}.csv", day, columns=UNDATED)
    assert ages(day_with("days/*.csv", "days/2024-06-03.csv")) == [2, 1]
    for day in ("01", "03", "04"):
        dvrplab.run(f"days/2024-06-{day}.csv", AT_HOME | GREEDY, out=f"runs/{day}")
    assert ages(day_with("runs/*", "days/2024-06-03.csv")) == [2]


def test_today_is_found_out_under_any_name_and_as_a_run():
    today = log("today.csv", [("", "6:00", *WEEK[0][0][2:]), *WEEK[1]], columns=UNDATED)
    log("past/other.csv", WEEK[2], columns=UNDATED)
    shutil.copy(today, "past/copy.csv")
    dvrplab.run(today, AT_HOME | GREEDY | {"promise": 300}, out="run")
    for name in (today, "past/copy.csv", "run"):
        with pytest.raises(InputError, match="has today's own orders"):
            day_with(name, today)
    day = day_with("past/*.csv", today)
    assert "leaves out copy.csv" in note_of(day) and ages(day) == [None]
    assert {*map(tuple, day.history.travel.coordinates.tolist())} == {r[3:5] for r in WEEK[2]}


def test_a_copy_is_found_out_under_an_earlier_name_and_tells_an_undated_day_its_date():
    today = log("2024-06-03.csv", WEEK[2], columns=UNDATED)
    with pytest.raises(InputError, match="has today's own orders"):
        day_with(shutil.copy(today, "2024-06-01.csv"), today)
    day = day_with(log("week.csv", *WEEK), shutil.copy(today, "today.csv"))
    assert len(day.history.days) == 2 and "the days from 2024-06-03 on" in note_of(day)


def test_standing_orders_do_not_make_another_day_a_copy():
    standing = [("", "7:00", *row[2:]) for row in rows("", 9, 20)]
    today, past = (log(f"{n}.csv", standing, WEEK[n], columns=UNDATED) for n in (1, 2))
    assert ages(day_with(past, today)) == [None]


def test_a_generated_day_learns_from_runs_of_other_seeds_alone():
    keys = {"generate.requests": 8} | GREEDY
    for seed in (1, 2):
        dvrplab.run(keys, seed=seed, out=f"runs/{seed}")
    assert "leaves out events.jsonl" in note_of(day_with("runs/*", keys, {}))
    assert len(day_with("runs/*", keys, {}, seed=3).history.days) == 2


@pytest.mark.parametrize(
    ("past", "message"),
    [
        ("date,x,y\n2024-06-01,1,1\n", "does not say when its orders came in"),
        ("release,x,y\n", "has a header but no orders"),
        ("release,x,y\n9:00,500,500\n9:30,503,502\n", "another town: its orders lie 70. km"),
        ("release,lat,lon\n9:00,52.1,21.1\n", "has lat and lon, and today has x and y"),
        ("release,x,y\n1.5,1,1\n", "has plain numbers for times"),
        ("release,x,y,size\n9:00,1,1,-1\n", "no day to learn from. .*row 2"),
    ],
)
def test_history_that_does_not_fit_is_refused(past, message):
    with pytest.raises(InputError, match=f"forecast.history: .*past.csv.*{message}"):
        day_with(written(past, "past.csv"), log("today.csv", WEEK[6]))


def test_a_column_that_the_past_lacks_is_pointed_out():
    past = log("past.csv", WEEK[0], columns=("date", "release", "x", "y"))
    assert "no column like today's 'size'" in note_of(day_with(past, log("today.csv", WEEK[6])))


def test_the_words_are_for_their_own_kinds_of_day():
    with pytest.raises(InputError, match="earlier dates of an order log"):
        day_with("earlier", None, {})
    with pytest.raises(InputError, match="is for a generated day"):
        day_with("generated", log("today.csv", WEEK[6]))


def test_only_the_most_recent_days_are_kept(monkeypatch):
    name, last = log("week.csv", *WEEK), {"date": "2024-06-07"}
    assert ages(day_with("earlier", name, **last, **{"forecast.days": 2})) == [2, 1]
    monkeypatch.setattr(reading, "MOST_REQUESTS", 30)
    day = day_with("earlier", name, **last)
    assert ages(day) == [3, 2, 1] and "leaves out 3 older days" in note_of(day)
    monkeypatch.setattr(places, "MOST_PLACES", 9)
    name = log("week.csv", *WEEK, columns=BY_PLACE)
    assert ages(day_with("earlier", name, matrix(), **last)) == [1]


def test_volume_scales_the_past_too_unless_the_forecast_has_its_own():
    name, keys = log("week.csv", *WEEK[:2]), {"date": "2024-06-02", "volume": 2}
    for more, count in (({}, 16), ({"forecast.volume": 0.5}, 4)):
        assert len(day_with("earlier", name, **keys, **more).history.days[0].requests) == count


@pytest.mark.parametrize("columns", [BY_PLACE, (*BY_PLACE, "x", "y")], ids=len)
@pytest.mark.parametrize("volume", [1, 2])
def test_a_future_has_the_matrixs_own_legs_to_places_that_today_lacks(columns, volume):
    past = [("2024-06-01", "11:00", f"P{p}", p % 6, p // 6, p) for p in (3, 11, 29)]
    today = [("2024-06-02", "8:00", "P11", 5, 1, 1), ("2024-06-02", "8:30", "P7", 1, 1, 1)]
    keys = matrix() | {"forecast.history": "earlier", "date": "2024-06-02", "volume": volume}
    name, seeing = log("log.csv", past, today, columns=columns), Foreseeing()
    dvrplab.run(name, keys | {"optimizer": seeing})
    assert {order.size for order, _ in seeing.futures[480]} == {3, 11, 29}
    for order, (out, onward) in seeing.futures[480]:
        place = int(order.size)
        assert (out[1], onward[1]) == (minutes_between(0, place), minutes_between(place, 11))


def test_places_that_the_matrix_lacks_are_left_out_or_tell_of_another_town():
    today = log("today.csv", WEEK[6], columns=BY_PLACE)
    few = log("few.csv", WEEK[0], rows("2024-06-02", 1, 2, shift=100), columns=BY_PLACE)
    assert "leaves out 2 orders at places that minutes.csv" in note_of(
        day_with(few, today, matrix())
    )
    other = log("other.csv", rows("2024-06-02", 1, shift=100), columns=BY_PLACE)
    with pytest.raises(InputError, match=r"other.csv seems to be of another town: 8 of 8"):
        day_with(other, today, matrix())


def test_pairs_and_a_second_depot_find_their_rows():
    text = "date,release,from,to\n2024-06-01,11:00,P3,P9\n2024-06-02,8:00,P4,P5\n"
    text += "2024-06-02,8:00,P6,P5\n"
    types = {name: {"vehicles": 1, "depot": name} for name in ("main", "p8")}
    keys = matrix() | {"depot": None, "depots": {"main": HOURS, "p8": HOURS}, "fleet.types": types}
    day = day_with("earlier", written(text, "log.csv"), keys, date="2024-06-02")
    history = day.history
    pickup, delivery = (stop.place for stop in history.days[0].requests[0].stops)
    second = history.rows[day.depots[1].place]
    assert history.travel.duration(pickup, delivery) == minutes_between(3, 9)
    assert history.travel.duration(second, pickup) == minutes_between(8, 3)


@pytest.mark.parametrize("by_place", [False, True])
def test_unreleased_requests_and_later_days_change_nothing(by_place):
    def seen(afternoon, later):
        today = [*[row for row in WEEK[3] if row[1] < "12" or row[1] > "8"], *afternoon]
        days = (*WEEK[:3], today, *later)
        name = log("log.csv", *days, **({"columns": BY_PLACE} if by_place else {}))
        keys = (matrix() if by_place else AT_HOME) | {"forecast.history": "earlier"}
        seeing = Foreseeing()
        dvrplab.run(name, keys | {"date": "2024-06-04", "optimizer": seeing})
        return {time: future for time, future in seeing.futures.items() if time < 780}

    def at_one(seed, count):
        return [(row[0], "13:00", *row[2:]) for row in rows("2024-06-04", seed, count)]

    first = seen(at_one(50, 3), WEEK[4:])
    assert sum(map(len, first.values())) > 5
    assert seen(at_one(51, 9), [rows("2024-06-05", 52, 20)]) == first


def test_a_snapshot_has_no_row_for_a_place_that_only_an_unreleased_request_has():
    past = [("2024-06-01", "11:00", "P3", 0, 0, 1)]
    today = [("2024-06-02", "16:00", "P9", 0, 0, 1), ("2024-06-02", "8:00", "P7", 0, 0, 1)]
    keys = matrix() | {"forecast.history": "earlier", "date": "2024-06-02"}
    with dvrplab.start(log("log.csv", past, today, columns=BY_PLACE), keys) as day:
        assert day.snapshot.known.history.travel.durations.shape == (3, 3)


def test_an_assumed_promise_holds_for_past_pairs():
    text = "date,release,pickup_x,pickup_y,delivery_x,delivery_y\n"
    Path("log.csv").write_text(f"{text}2024-06-01,11:00,1,0,2,0\n2024-06-02,9:00,1,0,2,0\n")
    [past] = day_with("earlier", "log.csv", date="2024-06-02").history.days
    assert [stop.latest for stop in past.requests[0].stops] == [math.inf, 705]
