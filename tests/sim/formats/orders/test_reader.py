import codecs
import csv
import datetime as dt
import io
import re

import openpyxl
import pytest

import dvrplab
from dvrplab import InputError, Request
from tests.sim.formats.samples import ORDERS, day_in, written

HEADER, *ROWS = ORDERS.splitlines()
RIGHT = (
    Request("Café", 2.5, 4, 510, 540, 660),
    Request("B 2", 1, 6, 785, 840, 990),
    Request("007", 3, 5, 480, 600, 720),
)
OPENING = {"depot.opens": "08:00"}


def assert_right(day):
    assert day.orders == RIGHT
    assert day.travel.coordinates[1:].tolist() == [[21.01, 52.21], [21.05, 52.25], [20.98, 52.19]]
    assert day.clock


def with_moments(spell):
    return re.sub(
        r"2024-\S+ \d\d:\d\d", lambda m: f'"{spell(dt.datetime.fromisoformat(m[0]))}"', ORDERS
    )


def as_dialect(delimiter=",", order=range(8), **options):
    file = io.StringIO()
    rows = csv.reader(ORDERS.splitlines())
    csv.writer(file, delimiter=delimiter, **options).writerows([r[i] for i in order] for r in rows)
    return file.getvalue()


SAVED = {
    "clean": ORDERS,
    "byte-order mark": codecs.BOM_UTF8 + ORDERS.encode(),
    **{code: ORDERS.encode(code) for code in ("utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "wide digits": ORDERS.replace("52.21", "\uff15\uff12\uff0e21"),
    "a stray byte": "ąęł".encode() + b"\xff\n" + ORDERS.encode(),
    "CRLF": ORDERS.replace("\n", "\r\n"),
    "CR": ORDERS.replace("\n", "\r"),
    "no last line end": ORDERS.rstrip(),
    "tabs": as_dialect("\t"),
    "all quoted": as_dialect(quoting=csv.QUOTE_ALL),
    "semicolons and decimal commas": as_dialect(";").replace(".", ","),
    "Excel's separator line": "sep=;\n" + as_dialect(";"),
    "a title": "Orders of Monday\nexported at 18:00,,\n\n" + ORDERS,
    "empty rows": ORDERS.replace("\n", "\n\n,,,,,,,\n"),
    "stray spaces": ORDERS.replace(",", " ,\u00a0").replace("\n", "  \n"),
    "trailing separators": ORDERS.replace("\n", ",,\n"),
    "another order": as_dialect(order=range(7, -1, -1)),
    "capitals": "\n".join([HEADER.upper(), *ROWS]),
    "other names": "\n".join(
        ["Order No.,Latitude,Lng,Created at,Weight (kg),Service time,TW start,Deadline", *ROWS]
    ),
    **{
        pattern: with_moments(lambda moment, pattern=pattern: moment.strftime(pattern))
        for pattern in (
            "%Y-%m-%dT%H:%M:%S",
            "%Y-%m-%dT%H:%M:%S.000Z",
            "%Y-%m-%d %H:%M+02:00",
            "%Y/%m/%d %H:%M",
            "%d.%m.%Y %H:%M",
            "%d/%m/%y %H:%M",
            "%m/%d/%Y %I:%M %p",
            "%m-%d %H:%M:%S",
            "%d %b %Y %H:%M",
            "%A, %B %d, %Y %I:%M %p",
        )
    },
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_gives_the_clean_result_however_it_was_saved(form):
    assert_right(day_in(SAVED[form], **OPENING))


@pytest.mark.parametrize(("name", "code"), [("Москва, улица Мира", "cp1251"), ("Łódź", "cp1250")])
def test_a_code_page_can_be_named(name, code):
    content = ORDERS.replace("Café", f'"{name}"').encode(code)
    assert day_in(content, read={"encoding": code}).orders[0].id == name
    assert any("read.encoding" in note for note in day_in(content).assumptions)


def test_a_workbook_gives_the_same_day():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the export"])
    sheet = book.create_sheet("Orders")
    for row in (["Monday"], [], HEADER.split(",")):
        sheet.append(row)
    for name, *cells in (row.split(",") for row in ROWS):
        sheet.append(
            [name, *(dt.datetime.fromisoformat(c) if ":" in c else float(c) for c in cells)]
        )
    book.save("day.xlsx")
    assert_right(day_in(None, "day.xlsx", **OPENING))


def test_the_scenario_maps_unusual_columns():
    content = ORDERS.replace("lat,lon", "Breite,Länge")
    assert_right(day_in(content, columns={"lat": "breite", "lon": "Länge"}, **OPENING))
    with pytest.raises(InputError, match=r"columns: \{lat"):
        day_in(content)


def test_units_zones_and_whole_windows_are_understood():
    content = "x,y,time,service_sec,slot\n1,2,2024-06-17T06:30Z,90,9:00 - 11:30\n"
    [request] = day_in(content, read={"timezone": "Europe/Warsaw"}, **OPENING).orders
    assert request == Request("1", 1, 1.5, 510, 540, 690)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("B 2", "007", r"row 4, column 'id'.* on row 3 too; give each order its own"),
        ("007", "Total", r"row 4, column 'id': 'Total' looks like a sum"),
        ("B 2", "", r"row 3, column 'id': the id is empty"),
        ("52.25", "", r"row 3, column 'lat': the cell is empty"),
        ("52.25,21.05", "21.05,52.25", r"row 3: .* swapped"),
        ("52.25,21.05", "0,0", r"row 3: .* missing place"),
        ("52.25,21.05", "121.5,31.2", r"row 3: .* swapped"),
        ("16:30", "13:30", r"row 3: the window ends at 13:30, before it starts at 14:00. Swap"),
        (",1,6,", ",-1,6,", r"row 3, column 'size'.* cannot be negative"),
        (",1,6,", ",nan,6,", r"row 3, column 'size': 'nan' is not a number"),
        (",1,6,", ",1,6,7,", r"row 3: has 9 cells"),
        ("2024-06-17 13:05", "soon", r"row 3, column 'release': 'soon' is not a date"),
        (",2024-06-17 10:00,2024-06-17 12:00\n", "", r"row 4: .* cut off"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        day_in(ORDERS.replace(old, new))


def test_an_ambiguous_date_must_be_settled():
    content = "x,y,release\n1,1,03/04/2024 09:00\n2,2,04/04/2024 10:00\n"
    with pytest.raises(InputError, match=r"row 2: '03/04/2024' .* read.date_order"):
        day_in(content)
    [request] = day_in(content, date="2024-04-03", read={"date_order": "day_first"}).orders
    assert request.release == 540


def test_a_log_of_several_days_gives_one_day_or_a_study_of_all():
    content = ORDERS + "next,52.2,21,2024-06-18 09:00,1,5,,\n"
    with pytest.raises(InputError, match="holds 2 days"):
        day_in(content)
    assert_right(day_in(content, date="2024-06-17", **OPENING))
    study = dvrplab.study("day.csv", {"replications": 1, "optimizer": "insertion"}, jobs=1)
    assert [(row["date"], row["served"]) for row in study.rows()] == [
        ("2024-06-17", 3),
        ("2024-06-18", 1),
    ]


def test_assumptions_are_told_until_the_scenario_settles_them():
    run = dvrplab.run(written(ORDERS), {"optimizer": "insertion"}, out="day")
    assert "Vehicles drive at 30 km/h (fleet.speed)." in run.assumptions
    assert dvrplab.replay("day").assumptions == run.assumptions
    dvrplab.inspect("day.csv", out="starter.yaml")
    again = dvrplab.run("starter.yaml", {"optimizer": "insertion"})
    assert again.schedule == run.schedule
    assert not any("km/h" in note for note in again.assumptions)


def test_scenario_times_are_clock_times():
    keys = {"t_co": "12:00", "depot": {"opens": "8:00", "closes": "18:00"}}
    run = dvrplab.run(written(ORDERS), keys | {"optimizer": "insertion"}, out="day")
    assert (run.scenario["t_co"], run.summary["rejections"]) == (0.4, {"after_cut_off": 1})
    assert dvrplab.replay("day", at="8:15").state["requests"]["unknown"] == ["Café", "B 2"]
