"""A raced study of format 2 must open in every later release."""

import shutil
from pathlib import Path

import dvrplab


def test_it_gives_its_recommendation():
    shutil.copytree(Path(__file__).with_name("version_2_race"), "study")
    page = dvrplab.report("study").read_text()
    assert "Recommended: 2 vans. It costs 200.00 a day. That is 100.00, or 33.3%, less" in page
    assert "from 1 fresh seed" in page
