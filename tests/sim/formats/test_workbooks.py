import math
import re
import zipfile

import openpyxl
import pytest

from dvrplab import InputError
from tests.running import command
from tests.sim.formats.samples import day_in

HEADER = ["id", "lat", "lon", "deadline"]
ROWS = [["A", 52.21, 21.0, "10:00"], ["B", 52.22, 21.01, None], ["C", 52.23, 21.02, None]]


def book_of(rows, header=HEADER):
    book = openpyxl.Workbook()
    for row in (header, *rows):
        book.active.append(row)
    return book


def day_of(book, rewrite=None, **keys):
    """`rewrite` is a pattern and its replacement in the sheet, for what openpyxl cannot write."""
    book.save("draft.xlsx")
    with zipfile.ZipFile("draft.xlsx") as draft, zipfile.ZipFile("day.xlsx", "w") as final:
        for name in draft.namelist():
            content = draft.read(name)
            if rewrite and "worksheets/" in name:
                content, count = re.subn(*rewrite, content)
                assert count
            final.writestr(name, content)
    return day_in(None, "day.xlsx", **keys)


def deadlines(day):
    return [request.latest for request in day.orders]


def test_a_merged_cell_holds_for_each_of_its_rows():
    book = book_of([*ROWS, ["D", 52.2, 21.0, None]])
    book.active.merge_cells("D2:D4")
    day = day_of(book)
    assert deadlines(day) == [600, 600, 600, math.inf]
    assert any("merged" in note and "row 2" in note for note in day.assumptions)


def test_a_merged_title_and_a_tall_row_add_no_order():
    book = book_of([HEADER, ROWS[0], [], ROWS[1]], header=["Orders"])
    for cells in ("A1:D1", "A3:A4", "B3:B4", "C3:C4", "D3:D4"):
        book.active.merge_cells(cells)
    assert deadlines(day_of(book)) == [600, math.inf]


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#VALUE!"])
@pytest.mark.parametrize("column", [1, 3])
def test_an_error_cell_is_refused_as_in_csv(error, column):
    rows = [ROWS[0], ["B", 52.22, 21.01, "11:00"]]
    rows[1][column] = error
    with pytest.raises(InputError, match="row 3") as of_csv:
        day_in("\n".join(",".join(map(str, row)) for row in (HEADER, *rows, [])))
    with pytest.raises(InputError) as of_workbook:
        day_of(book_of(rows))
    assert str(of_workbook.value) == str(of_csv.value).replace("day.csv", "day.xlsx")


def test_an_error_is_found_on_a_later_sheet_whose_cells_have_no_references():
    book = book_of([ROWS[0], ["B", 52.22, 21.01, "#N/A"]])
    book.create_sheet("Cover", 0).append(["Monday"])
    with pytest.raises(InputError, match=r"row 3, column 'deadline'.*#N/A"):
        day_of(book, (rb' r="[A-Z]*\d+"', b""))


def test_an_error_in_a_column_that_is_not_read_does_no_harm():
    book = book_of([[*ROWS[0], "#N/A", "=1+1"]], [*HEADER, "colour", "margin"])
    assert deadlines(day_of(book)) == [600]


@pytest.mark.parametrize("rewrite", [None, (rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>")])
def test_a_formula_that_was_never_computed_is_refused(rewrite):
    book = book_of([ROWS[0], ["B", 52.22, 21.01, "=D2"]])
    with pytest.raises(InputError, match="row 3, column 'deadline': its formula has no saved"):
        day_of(book, rewrite)


def test_a_last_row_of_formulas_alone_is_not_dropped():
    with pytest.raises(InputError, match=r"row 3.*no saved value"):
        day_of(book_of([ROWS[0], ["=A2", "=B2", "=C2", "=D2"]]))


@pytest.mark.parametrize(("saved", "deadline"), [(b"11:00", 660), (b"", math.inf)])
def test_a_formula_gives_its_saved_value(saved, deadline):
    book = book_of([ROWS[0], ["B", 52.22, 21.01, "=D2"]])
    rewrite = (rb"><f>D2</f><v ?/?>(</v>)?", b' t="str"><f>D2</f><v>%s</v>' % saved)
    assert deadlines(day_of(book, rewrite)) == [600, deadline]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_by_name(state):
    book = book_of(ROWS)
    old, today = book.active, book.create_sheet("Today")
    old.sheet_state, book.active = state, 1
    with pytest.raises(InputError, match=r"only the hidden sheet 'Sheet'.*read\.sheet"):
        day_of(book)
    for row in (HEADER[:3], ["Z", 52.2, 21.0]):
        today.append(row)
    assert [r.id for r in day_of(book).orders] == ["Z"]
    assert [r.id for r in day_of(book, read={"sheet": "Sheet"}).orders] == ["A", "B", "C"]


def test_hidden_rows_are_read_and_said_to_be():
    book = book_of(ROWS)
    for row in (3, 4, 9):
        book.active.row_dimensions[row].hidden = True
    day = day_of(book)
    assert len(day.orders) == 3
    assert any("filtered out are read too: 2, from row 3" in note for note in day.assumptions)


def test_a_damaged_sheet_is_refused():
    with pytest.raises(InputError, match="is not a workbook"):
        day_of(book_of([ROWS[0], ["B", 52.22, 21.01, "#N/A"]]), (rb"</sheetData>.*", b""))


def test_a_stray_cell_in_the_far_corner_is_named_as_the_cause():
    book = book_of(ROWS)
    book.active["XFD1048576"] = "x"
    with pytest.raises(InputError, match="far below or to the right"):
        day_of(book)


def test_a_sheet_whose_only_cell_is_in_the_far_corner_is_refused():
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = "stray"
    book.save("day.xlsx")
    assert "far below or to the right" in command("inspect", "day.xlsx", status=2).stderr
