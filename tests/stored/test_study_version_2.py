"""A study folder of format 2 must open in every later release."""

import csv
import shutil
from pathlib import Path

import dvrplab


def test_an_operators_days_give_their_totals():
    shutil.copytree(Path(__file__).with_name("version_2") / "study", "study")
    page = dvrplab.report("study").read_text()
    for row in csv.DictReader(Path("study/pooled.csv").read_text().splitlines()):
        assert f"<td>{float(row['distance_sum']):.1f} km" in page
    assert "<td>75.0%" in page  # one van serves 2 of 3 orders, and 1 of 1
