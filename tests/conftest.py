import gc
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
# A study has one worker unless its test asks for more: each takes longer to start than to work.
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")

# These go first, so that neither test worker is left alone with a long file at the end.
LONG_FILES = (
    "test_docs.py",
    "test_pools.py",
    "test_public_data.py",
    "test_verbs.py",
    "test_jit.py",
    "test_optimizers.py",
    "test_plug_in_code.py",
    "test_study.py",
    "test_real_days.py",
)


def pytest_collection_modifyitems(items):
    rank = {name: number for number, name in enumerate(LONG_FILES)}
    items.sort(key=lambda item: rank.get(item.path.name, len(rank)))
    gc.freeze()  # so that no full collection walks through all that has been imported


@pytest.fixture(autouse=True)
def own_folder(tmp_path, tmp_path_factory, monkeypatch):
    """Run each test in an empty folder, with no data that the machine happens to have."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DVRPLAB_DATA", raising=False)
    monkeypatch.setenv("DVRPLAB_CACHE", str(tmp_path_factory.mktemp("cache")))
