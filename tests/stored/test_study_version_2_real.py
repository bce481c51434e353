"""A study of format 2 against two real days, whose order log is not there."""

import shutil
from pathlib import Path

import dvrplab


def test_it_gives_the_gap_to_what_really_happened():
    shutil.copytree(Path(__file__).with_name("version_2_real_study"), "study")
    page = dvrplab.report("study").read_text()
    assert "Against what you did, with 1 vehicle: the fleet costs 50.0% less" in page
    assert "with 2.00 vehicles a day and a mean wait of 145.0 min" in page
