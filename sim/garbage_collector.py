"""Pacing Python's garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collecting_seldom(new_objects: int = 100_000) -> Iterator[None]:
    """A day builds many lasting objects and almost no garbage.

    At its usual pace, the collector would spend much of a large day looking through them.
    """
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], new_objects))
    try:
        yield
    finally:
        gc.set_threshold(*usual)
