"""What the code needs of its libraries is what the package asks for."""

import tomllib

from packaging.requirements import Requirement

from tests.running import PROJECT

LISTED = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]
NEEDED = {need.name: need for need in map(Requirement, LISTED)}


def test_time_zones_are_installed_where_the_system_has_none():
    assert NEEDED["tzdata"].marker is None


def test_no_calamine_is_allowed_that_aborts_on_a_far_cell():
    assert list(NEEDED["python-calamine"].specifier.filter(["0.3.0", "0.10.0", "0.11.0"])) == [
        "0.11.0"
    ]
