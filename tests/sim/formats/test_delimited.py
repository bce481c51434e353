import csv
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dvrplab import InputError
from sim.formats.table import text_rows
from tests.sim.formats.samples import day_in


def rows_of(text, delimiter=","):
    return list(text_rows(text, delimiter, Path("day.csv")))


@pytest.mark.parametrize(
    "notes",
    [
        ['"Big" Joe, back door', "ok", "ok"],
        ['"never closed', "ok", "ok"],
        ['"opened here', "ok", 'a pipe of 12"'],
        ['"', '"', "ok"],
    ],
)
@pytest.mark.parametrize("line", ["{}\t52.2\t21.0\t{}\n", "{1}\t{0}\n"])
def test_a_quote_in_tsv_can_be_text(notes, line):
    lines = [line.format(*row) for row in zip("ABC", notes, strict=True)]
    expected = [(n, text.rstrip("\n").split("\t")) for n, text in enumerate(lines, 1)]
    assert rows_of("".join(lines), "\t") == expected


def test_tsv_may_mix_quoted_cells_with_quotes_as_text():
    text = 'id\tx\ty\n"Big" Joe\t1\t2\n"two\nlines, ""quoted"""\t3\t4\n'
    assert [r.id for r in day_in(text).orders] == ['"Big" Joe', 'two\nlines, "quoted"']


@pytest.mark.parametrize("quote", ['"', ""])
def test_a_long_cell_is_read_and_the_csv_module_is_left_alone(quote):
    limit = csv.field_size_limit()
    day = day_in(f"id,x,y,note\nA,1,2,{quote}{'n' * 140_000}{quote}\nB,3,4,ok\n")
    assert ([r.id for r in day.orders], csv.field_size_limit()) == (["A", "B"], limit)


@pytest.mark.parametrize(
    "rows",
    [
        'A,1,2,"open\nB,3,4,ok\n',
        'A,1,2,"open\nB,3,4,"closed"\n',
        'A,1,2,"open\nB,3,4,ok\nC,5,6,a pipe of 12"\n',
        'A,1,2,"\nB,3,4,"\n',
        '"A,1,2,ok\nB",3,4,ok\n',
    ],
)
def test_an_open_quote_in_csv_swallows_no_rows(rows):
    with pytest.raises(InputError, match="row 2: a quote is not closed"):
        day_in(f"id,x,y,note\n{rows}")


def test_an_address_of_several_lines_is_one_cell():
    address = "Main St 1\n2nd floor, flat 3, Warsaw, Poland"
    assert rows_of(f'A,1,2,"{address}"\n\nB,3,4,ok') == [
        (1, ["A", "1", "2", address]),
        (4, ["B", "3", "4", "ok"]),
    ]


@given(
    st.lists(st.lists(st.text('ab ,;"\n', max_size=6), min_size=1, max_size=4), max_size=4),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_reads_back(rows, delimiter, quoting):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    stripped = [[cell.strip() for cell in row] for row in rows]
    assert [cells for _, cells in rows_of(file.getvalue(), delimiter)] == list(
        filter(any, stripped)
    )
