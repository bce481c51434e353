import gzip
import random
import tarfile
from pathlib import Path

import pytest

from dvrplab import InputError
from sim.files import text
from sim.formats.reading import Hints
from sim.formats.registry import read_instance
from sim.formats.schedules import read_schedule
from tests.sim.formats.samples import ORDERS, SOLOMON, VRPLIB, VRPTEST, day_in, written

NOISE = random.Random(1).randbytes(50_000)


def packed(content, name="day.csv.gz"):
    data = content if isinstance(content, bytes) else content.encode()
    return Path(written(gzip.compress(data), name))


@pytest.mark.parametrize("content", [ORDERS, SOLOMON, VRPLIB, VRPTEST], ids=lambda c: c[:4])
@pytest.mark.parametrize("name", ["day.txt.gz", "packed.txt"])
def test_a_gzipped_instance_is_the_plain_one(content, name):
    day, plain = (
        read_instance(p).instance for p in (packed(content, name), Path(written(content)))
    )
    assert day.orders == plain.orders
    assert day.travel.coordinates.tolist() == plain.travel.coordinates.tolist()


def test_a_gzipped_matrix_and_schedule():
    day = day_in("id\nA\n", travel={"distances": str(packed("0,2\n3,0\n", "km.csv.gz"))})
    assert day.travel.distances.tolist() == [[0, 2], [3, 0]]
    for content in ("Route #1: 1\n", "vehicle,request\n1,A\n1,depot\n"):
        [route] = read_schedule(packed(content), day, Hints())[0].values()
        assert [claim.request for claim in route] == ["A", "depot"]


def test_members_are_joined():
    assert text.read_bytes(Path(written(gzip.compress(b"a") + gzip.compress(b"b")))) == b"ab"


def test_the_limit_is_for_the_unpacked_bytes():
    assert text.read_bytes(packed(b"a"), 1) == b"a"
    with pytest.raises(InputError, match="above the limit of 9,999 bytes"):
        text.read_bytes(packed(b"a" * 10_000), 9_999)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:5], "cut off"),
        (lambda data: data[:60], "cut off"),
        (lambda data: data[:-1], "cut off"),
        (lambda data: data[:-8] + bytes(8), "damaged"),
        (lambda data: data[:10] + b"\xff" + data[11:], "damaged"),
    ],
)
def test_bad_gzip_data_is_refused(spoil, message):
    with pytest.raises(InputError, match=f"day.csv: the gzip data is {message}"):
        read_instance(Path(written(spoil(gzip.compress(ORDERS.encode())))))


def test_an_archive_is_told_from_a_file():
    with tarfile.open("day.tar.gz", "w:gz") as archive:
        archive.add(written(ORDERS))
    with pytest.raises(InputError, match="is an archive"):
        read_instance(Path("day.tar.gz"))


def test_the_head_is_unpacked_even_where_the_file_is_cut_off():
    assert text.head(Path(written(NOISE)), 20_000) == NOISE[:20_000]
    assert text.head(packed(NOISE), 20_000) == NOISE[:20_000]
    start = text.head(Path(written(gzip.compress(NOISE)[:500])), 20_000)
    assert len(start) > 400
    assert NOISE.startswith(start)


@pytest.mark.parametrize(
    ("name", "stem"),
    {"a.b.csv": "a.b", "a.b.csv.GZ": "a.b", "a.gz": "a", "caf\udce9.csv.gz": r"caf\xe9"}.items(),
    ids=ascii,
)
def test_the_stem(name, stem):
    assert text.stem(Path("folder", name)) == stem
