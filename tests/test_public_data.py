"""Results on other people's files, held to their published answers."""

import csv
import subprocess
import sys

import pytest

import dvrplab
from tests.days import SHARED, needs_shared

pytestmark = needs_shared
DATA = SHARED / "data"
KILBY = sorted(path for path in DATA.glob("kilby/*D.vrp") if not path.name.startswith("big"))


def other(pattern):
    return next(path for path in DATA.glob(f"other/{pattern}*") if path.suffix != ".sol")
