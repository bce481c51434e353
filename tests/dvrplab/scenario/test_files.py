from pathlib import Path

from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.files import find_file, find_files
from tests.running import command
from tests.sim.formats.samples import VRPLIB, day_in, written

ODD, SPELT = "caf\udce9.vrp", r"caf\xe9.vrp"  # café in Latin-1


def test_a_name_that_is_not_utf8_is_spelt_with_escapes_and_found_again():
    assert len(day_in(VRPLIB, ODD).requests) == 3
    assert draft_of(ODD).validated().instance == SPELT
    assert find_files("*.vrp", Path()) == [SPELT]
    assert find_file(SPELT, Path()) == Path(ODD)
    assert f"Error: no{SPELT}: there is no such file" in command("run", f"no{ODD}", status=2).stderr


def test_a_file_that_really_has_the_backslash_comes_first():
    written("a", ODD)
    assert find_file(written("b", SPELT), Path()).read_text() == "b"
