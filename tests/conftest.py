import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, tmp_path_factory, monkeypatch):
    """Run each test in an empty folder, with no data that the machine happens to have."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DVRPLAB_DATA", raising=False)
    monkeypatch.setenv("DVRPLAB_CACHE", str(tmp_path_factory.mktemp("cache")))
