"""Random numbers and hashes, from SplitMix64, the same on every machine."""

import numpy as np

from lsnd_core.compiled.jit import kernel

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)


class RandomStream:
    state: np.uint64


@kernel
def scramble(value: np.uint64) -> np.uint64:
    value = value + _INCREMENT
    value = (value ^ (value >> np.uint64(30))) * _FIRST_MULTIPLIER
    value = (value ^ (value >> np.uint64(27))) * _SECOND_MULTIPLIER
    return value ^ (value >> np.uint64(31))


@kernel
def uniform(rng: RandomStream) -> float:
    """A number in (0, 1]."""
    rng.state += _INCREMENT
    return float((np.int64(scramble(rng.state) >> np.uint64(11)) + 1) * 2.0**-53)


@kernel
def below(rng: RandomStream, limit: int) -> int:
    """A whole number from 0 up to, but not including, `limit`."""
    rng.state += _INCREMENT
    return int((np.int64(scramble(rng.state) >> np.uint64(33)) * limit) >> 31)
