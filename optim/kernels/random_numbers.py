"""Random numbers for kernels. Each search owns its state, so threads cannot change a result."""

import numpy as np
from numpy.typing import NDArray

from optim.kernels.jit import inline

RandomState = NDArray[np.uint64]


def random_state(seed: int, *keys: int) -> RandomState:
    """Return the state of the stream that `keys` picks among those of `seed`."""
    # Padded to two cache lines, so that searches on different threads never share one.
    return (
        np.random.SeedSequence(seed, spawn_key=keys).generate_state(16, np.uint64).view(np.uint64)
    )


@inline
def uniform(state: RandomState) -> float:
    """Draw from [0, 1) with SplitMix64 (Steele, Lea and Flood 2014)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(state: RandomState, bound: int) -> int:
    """Draw a whole number from 0 to `bound - 1`."""
    return int(uniform(state) * bound)


@inline
def fill_uniform(state: RandomState, draws: NDArray[np.float32]) -> None:
    """Fill an array from [0, 1). Hashing a counter has no chain of steps, and so vectorises."""
    start = np.uint32(uniform(state) * 2.0**32)
    for index in range(len(draws)):
        bits = np.uint32(start + np.uint32(index) * np.uint32(0x9E3779B9))
        bits = np.uint32((bits ^ (bits >> np.uint32(16))) * np.uint32(0x85EBCA6B))
        bits = np.uint32((bits ^ (bits >> np.uint32(13))) * np.uint32(0xC2B2AE35))
        draws[index] = np.float32(np.int32(bits >> np.uint32(8))) * np.float32(2.0**-24)
