"""One independent random stream for each source of chance."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    """The numbers are part of every stored result: add to them, never change them."""

    PLACES = 1
    RELEASES = 2
    SIZES = 3
    WINDOWS = 4
    TRAVEL = 5
    SERVICE = 6
    CANCELLATIONS = 7
    BREAKDOWNS = 8
    SEARCH = 9
    VOLUME = 10
    SKILLS = 11
    FUTURES = 12
    HISTORY = 13


def stream(seed: int, source: Stream, *keys: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(int(source), *keys)))
