"""Arrays of numbers as short text: lowest bytes first, of all entries together; zlib; Base64."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim import limits


def text_of(numbers: NDArray[Any]) -> str:
    planes = numbers.view(np.uint8).reshape(-1, numbers.itemsize).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 3)).decode()


def numbers_in(text: str, kind: str) -> NDArray[Any]:
    """Raises ValueError or zlib.error for damaged text."""
    inflater = zlib.decompressobj()
    content = inflater.decompress(base64.b64decode(text, validate=True), limits.FILE_BYTES)
    if not inflater.eof:
        raise ValueError("cut off, or too large")
    planes = np.frombuffer(content, np.uint8).reshape(np.dtype(kind).itemsize, -1)
    return planes.T.copy().view(kind).ravel()
