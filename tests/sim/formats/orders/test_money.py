"""The value of an order."""

from pathlib import Path

import pytest

import dvrplab
from dvrplab import InputError
from sim.errors import InputWarning
from tests.sim.formats.samples import day_in

PRICED = {"columns.value": "value", "costs.per_distance": 1}


def log_of(*cells):
    rows = (f"{n};{n}.5;1;{cell}\n" for n, cell in enumerate(cells, 1))
    Path("orders.csv").write_text("id;x;y;value\n" + "".join(rows), encoding="utf-8")
    return "orders.csv"


def values(name, settings=PRICED):
    return [order.value for order in day_in(None, name, **settings).orders]


@pytest.mark.parametrize(
    ("cells", "amounts"),
    [
        (["12,50 €", "€ 1.200", "", "7,- €", "n/a"], [12.5, 1200, 0, 7, 0]),
        (["$1,200", "$3.50", "4"], [1200, 3.5, 4]),
        (["1\u00a0200,50 zł", "3zł"], [1200.5, 3]),
        (["CHF 1'200.50", "9 CHF"], [1200.5, 9]),
        (["R$ 5,5"], [5.5]),
    ],
)
def test_amounts_are_read_as_people_write_them(cells, amounts):
    assert values(log_of(*cells)) == amounts


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("-€5", "negative"),
        ("€-5", "negative"),
        ("12k", "not a number"),
        ("5 kg", "not a number"),
        ("$5", "one currency"),
        ("1.200 €", "thousands or decimals"),
    ],
)
def test_a_bad_amount_is_refused_with_its_row(cell, problem):
    with pytest.raises(InputError, match=f"row 3, column 'value': .*{problem}"):
        values(log_of("€1", cell))


def test_the_column_is_read_only_if_named_and_then_needs_costs():
    assert values(log_of("5", "-1"), {"costs.per_distance": 1}) == [0, 0]
    with pytest.raises(InputError, match=r"columns\.value: .* no prices"):
        dvrplab.inspect(log_of("5"), {"columns.value": "value"})


def test_values_outlast_volume_and_redraw():
    changed = PRICED | {"volume": 2, "redraw": True}
    assert sorted(values(log_of("5", "6", ""), changed)) == [0, 0, 5, 5, 6, 6]


def test_a_written_day_keeps_its_prices_or_says_what_it_lost():
    dvrplab.generate(log_of("5", ""), PRICED, out="day.json")
    assert values("day.json", {}) == [5, 0]
    assert dvrplab.inspect("day.json")["costs"] == {"per_distance": 1}
    with pytest.warns(InputWarning, match=r"no room for `costs`.*columns\.value"):
        dvrplab.generate("day.json", out="day.csv")
    assert values("day.csv") == [5, 0]
    with pytest.warns(InputWarning, match="no room for `costs`, nor for the values"):
        dvrplab.generate("day.json", out="day.vrp")
