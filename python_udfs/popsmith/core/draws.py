"""Keyed random numbers: every draw is a function of (seed, step, key) and of nothing else.

`uniform` gives the same values as the `popsmith.uniform` macro.
"""

import hashlib

import numpy as np
from numpy.typing import ArrayLike

from popsmith.core.arrays import Floats

_LOW_32_BITS = np.uint64(0xFFFFFFFF)
# Odd and below 2^31, so that a product with 32 bits cannot overflow in SQL, where that is an error.
_SPREAD = np.uint64(0x61C88647)
_ROUNDS = ((16, 0x21F0AAAD), (15, 0x735A2D97), (15, 0x2C1B3C6D))


def _stream_words(seed: int, step: str) -> list[np.uint64]:
    digest = hashlib.md5(f"{seed}/{step}".encode(), usedforsecurity=False).hexdigest()
    return [np.uint64(int(digest[start : start + 8], 16)) for start in range(0, 32, 8)]


def uniform(seed: int, step: str, keys: ArrayLike) -> Floats:
    """One draw in (0, 1) for each integer key."""
    bits = np.asarray(keys).astype(np.uint64)
    words = _stream_words(seed, step)
    high_multiplier = (words[0] >> np.uint64(1)) | np.uint64(1)
    mixed = ((bits & _LOW_32_BITS) ^ words[0]) * _SPREAD + (bits >> np.uint64(32)) * high_multiplier
    mixed &= _LOW_32_BITS
    for (shift, multiplier), word in zip(_ROUNDS, words[1:], strict=True):
        mixed ^= mixed >> np.uint64(shift)
        mixed = (mixed * np.uint64(multiplier) + word) & _LOW_32_BITS
    return (mixed + 0.5) / 2.0**32


def generator(seed: int, step: str, key: object = "") -> np.random.Generator:
    """A sequence of draws for one partition of the work. Compiled loops can take it too."""
    digest = hashlib.md5(f"{seed}/{step}/{key}".encode(), usedforsecurity=False).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "little")))
