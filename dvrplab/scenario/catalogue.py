"""The scenarios that ship with the package."""

from functools import cache
from pathlib import Path


@cache
def shipped() -> dict[str, Path]:
    """Return each scenario's file by its name, such as `t_co` or `thesis/base`."""
    package = Path(__file__).parents[1]
    # A wheel has them inside the package, and a checkout beside it.
    folder = package / "shipped" if (package / "shipped").is_dir() else package.parent / "scenarios"
    files = sorted(folder.rglob("*.yaml"), key=lambda file: (len(file.parts), file))
    return {file.relative_to(folder).with_suffix("").as_posix(): file for file in files}
