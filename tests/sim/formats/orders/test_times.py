import datetime as dt
import math

import openpyxl
import pytest

import dvrplab
from dvrplab import InputError
from dvrplab.scenario.changes import parse_settings
from sim.clock import format_time
from tests.sim.formats.samples import day_in, log_of, written

NIGHT = {"depot": {"opens": "22:00", "closes": "03:00"}}
WARSAW = {"read.timezone": "Europe/Warsaw"}


def spelt(time):
    return format_time(time, True) if math.isfinite(time) else ""


def releases(day):
    return [spelt(request.release) for request in day.orders]


def windows(day):
    return [f"{spelt(request.earliest)}-{spelt(request.latest)}" for request in day.orders]


@pytest.mark.parametrize(
    "keys", [NIGHT, {"depot": {"opens": "22:00", "closes": "27:00"}}, {"depot.opens": "22:00"}, {}]
)
@pytest.mark.parametrize(
    "log",
    [
        log_of("created at", "22:15", "23:50", "00:20", "01:45"),
        log_of(
            "created at",
            *(f"2024-{t}" for t in ("02-29 22:15", "02-29 23:50", "03-01 00:20", "03-01 01:45")),
        ),
        log_of("created at", "12-31 22:15", "12-31 23:50", "01-01 00:20", "01-01 01:45"),
        log_of(
            "date,time", *(f"2024-06-{t}" for t in ("17,22:15", "17,23:50", "18,00:20", "18,01:45"))
        ),
        log_of(
            "shift date,time", *(f"2024-06-17,{t}" for t in ("22:15", "23:50", "00:20", "01:45"))
        ),
    ],
)
def test_a_night_shift_is_one_day(log, keys):
    assert releases(day_in(log, **keys)) == ["22:15", "23:50", "24:20", "25:45"]


def test_windows_and_the_cut_off_follow_the_night_shift():
    log = log_of("created at,slot", "22:10,23:00-01:00", "18:00,00:30-02:00", "23:00,02:00-04:00")
    day = day_in(log, **NIGHT)
    assert windows(day) == ["23:00-25:00", "24:30-26:00", "26:00-28:00"]
    assert (releases(day)[1], day.closes) == ("22:00", 27 * 60)
    assert dvrplab.inspect("day.csv", NIGHT | {"t_co": "01:00"})["cut_off"] == 25 * 60
    dvrplab.run("day.csv", NIGHT | {"optimizer": "insertion"}, out="day")
    assert dvrplab.replay("day", at="00:30").state["time"] == 24.5 * 60


def test_the_depots_row_can_give_the_night_shift():
    day = day_in(log_of("time,earliest,latest", "00:30,,", ",22:00,03:00").replace("A2", "depot"))
    assert (releases(day), day.opens, day.closes) == (["24:30"], 22 * 60, 27 * 60)


def test_each_night_of_a_long_log_is_a_day_of_its_own():
    log = log_of(
        "created at", *(f"2024-06-{t}" for t in ("17 23:00", "18 01:00", "18 23:30", "19 02:00"))
    )
    assert releases(day_in(log, date="2024-06-18", **NIGHT)) == ["23:30", "26:00"]


@pytest.mark.parametrize(
    "header", ["order date,order time,delivery date", "created date,created time,date"]
)
def test_a_date_of_ordering_goes_with_its_time(header):
    log = log_of(header, "2024-06-16,18:30,2024-06-17", "2024-06-17,09:05,2024-06-17")
    assert releases(day_in(log, **{"depot.opens": "8:00"})) == ["08:00", "09:05"]


@pytest.mark.parametrize("header", ["order date", "date"])
def test_a_date_column_with_times_is_the_release(header):
    assert releases(day_in(log_of(header, "2024-06-17 09:10", "2024-06-17 11:00"))) == [
        "09:10",
        "11:00",
    ]


@pytest.mark.parametrize("due", ["2024-06-17", "2024-06-17 00:00:00", "17.06.2024", "00:00"])
def test_a_bare_date_as_a_deadline_is_the_end_of_that_day(due):
    day = day_in(
        log_of("created at,due date", f"2024-06-17 08:30,{due}", f"2024-06-17 09:10,{due}")
    )
    assert (windows(day), day.closes) == (["-24:00"] * 2, 12 * 60)


def test_a_workbooks_bare_date_as_a_deadline_is_the_end_of_that_day():
    book = openpyxl.Workbook()
    book.active.append(["lat", "lon", "due date"])
    book.active.append([50.1, 20.0, dt.date(2024, 6, 17)])
    book.save("day.xlsx")
    assert windows(day_in(None, "day.xlsx")) == ["-24:00"]


def test_a_due_date_goes_with_its_time():
    log = log_of("due date,due time", "2024-06-17,11:00", "2024-06-18,12:00")
    assert windows(day_in(log, date="2024-06-18")) == ["-12:00"]


@pytest.mark.parametrize(
    ("header", "row", "right"),
    [
        ("earliest,latest", "2024-06-17 22:00,2024-06-18 00:00", "22:00-24:00"),
        ("created at,deadline", "2024-06-17 23:40,2024-06-18 00:25", "-24:25"),
        ("created at,deadline", "23:40,00:25", "-24:25"),
        ("earliest,latest", "5:00,7:00 PM", "17:00-19:00"),
        *(
            ("slot", text, "17:00-19:00")
            for text in ("5:00-7:00 PM", "5-7pm", "5 PM to 7", "17-19")
        ),
        *(
            ("slot", text, "11:00-13:00")
            for text in ("11:00-1:00 PM", "11:00 AM - 1:00", "11h-13h")
        ),
        *(("slot", text, "09:30-11:00") for text in ("0930-1100", "9.30\u201311.00", "9:30-11 AM")),
        ("slot", "12:00-2:00 PM", "12:00-14:00"),
        ("slot", "10:00-12:00 PM", "10:00-12:00"),
        ("slot", "22:00-00:00", "22:00-24:00"),
        ("slot", "2024-06-17T09:00Z/2024-06-17T11:00Z", "09:00-11:00"),
        *((name, "09:00-11:00", "09:00-11:00") for name in ("time", "deadline")),
        ("time", "2024-06-17 09:00-11:00", "09:00-11:00"),
    ],
)
def test_a_window_is_read_as_a_whole(header, row, right):
    assert windows(day_in(log_of(header, row))) == [right]


@pytest.mark.parametrize("time", ["2024-06-17T03:00-05:00", "2024-06-17 03:00:00-05:00"])
def test_a_zone_west_of_greenwich_is_no_window(time):
    assert releases(day_in(log_of("time", time))) == ["03:00"]


@pytest.mark.parametrize("rows", [["09:00-11:00"], ["08:00", "08:10", "09:00-11:00"]])
def test_a_window_where_a_release_should_be_is_refused(rows):
    with pytest.raises(InputError, match=r"'09:00-11:00' looks like a window.* columns.window"):
        day_in(log_of("created at", *rows))


@pytest.mark.parametrize(
    ("rows", "keys", "right"),
    [
        (["0800,0930", "1300,1500"], {}, ["08:00-09:30", "13:00-15:00"]),
        (["800,930", "1300,1500"], {}, ["08:00-09:30", "13:00-15:00"]),
        (["080000,093000"], {}, ["08:00-09:30"]),
        (["900,1200"], {"read.time_unit": "hhmm"}, ["09:00-12:00"]),
        (["480,600", "720,900"], {}, ["08:00-10:00", "12:00-15:00"]),
    ],
)
def test_plain_numbers_are_read_by_their_whole_column(rows, keys, right):
    assert windows(day_in(log_of("earliest,latest", *rows), **keys)) == right


def test_numbers_that_fit_two_units_must_be_settled():
    with pytest.raises(InputError, match=r"no clear unit.* read.time_unit"):
        day_in(log_of("earliest,latest", "900,1200"))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("created_at_utc", "2024-06-17 08:00"),
        ("Created (UTC)", "2024-06-17 08:00"),
        ("date,time GMT", "2024-06-17,08:00"),
    ],
)
def test_a_header_can_name_utc(header, row):
    assert releases(day_in(log_of(header, row), **WARSAW)) == ["10:00"]


def test_the_odd_order_that_comes_after_its_slot_is_rejected_once_the_zone_is_settled():
    log = written(log_of("created_at_utc,slot", "2024-06-17 08:00,09:00-09:45"))
    run = dvrplab.run(log, WARSAW | {"optimizer": "insertion"})
    assert run.summary["rejections"] == {"too_late": 1}


@pytest.mark.parametrize(
    "row",
    [
        "2025-03-30T00:50:00Z,2025-03-30T01:20:00Z",
        "2025-10-26T00:50:00Z,2025-10-26T01:20:00Z",
        "2025-03-30 01:50,2025-03-30 03:20",
    ],
)
def test_a_window_keeps_its_length_when_the_clocks_change(row):
    [request] = day_in(log_of("earliest,latest", row), **WARSAW).orders
    assert request.latest - request.earliest == 30


def test_a_day_after_the_clocks_change_is_shown_in_the_new_time():
    log = log_of("created at", *(f"2025-03-30T{t}:00Z" for t in ("00:10", "07:00", "09:00")))
    assert releases(day_in(log, **WARSAW))[1:] == ["09:00", "11:00"]


@pytest.mark.parametrize("blank", ["NaN", "nan", "NaT", "NULL", "N/A", "\\N", "-"])
def test_a_missing_value_is_an_empty_cell(blank):
    rows = ["09:00,11:00,7", "{0},{0},{0}"]
    empty, marked = (
        day_in(log_of("created at,deadline,service", *rows).format(cell)) for cell in ("", blank)
    )
    assert (marked.orders, marked.assumptions) == (empty.orders, empty.assumptions)


def test_a_date_or_a_name_that_looks_like_a_number_keeps_its_spelling():
    log = written(log_of("created at,1.10", "2024-01-17 09:00,1", "2024-10-17 10:00,2"))
    settings = parse_settings(["date=17.10", "columns.size=1.10"])
    written("instance: day.csv\ndate: 17.10\ncolumns: {size: 1.10}\n", "day.yaml")
    for found in (dvrplab.inspect(log, settings), dvrplab.inspect("day.yaml")):
        assert [(order["id"], order["size"]) for order in found["orders"]] == [("A2", 2)]
    assert parse_settings(["read.sheet=01.06", "sweep.date=[17.10]", "t_co=0.10"]) == {
        "read.sheet": "01.06",
        "sweep.date": ["17.10"],
        "t_co": 0.1,
    }
