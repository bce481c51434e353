"""Random numbers for kernels. Each search owns its state, so threads cannot change a result."""

import numpy as np
from numpy.typing import NDArray

from optim.jit import inline

RandomState = NDArray[np.uint64]


def random_state(seed: int, *keys: int) -> RandomState:
    """Return the state of the stream that `keys` picks among those of `seed`."""
    # Padded to two cache lines, so that searches on different threads never share one.
    return np.random.SeedSequence(seed, spawn_key=keys).generate_state(16, np.uint64)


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
