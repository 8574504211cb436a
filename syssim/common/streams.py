"""Random streams keyed by purpose, so that drawing more of one thing never moves another."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Streams:
    """A family of independent generators. The same seed and key always give the same numbers."""

    seed: int
    key: tuple[int | str, ...] = ()

    def under(self, *key: int | str) -> "Streams":
        """The family for one part of the work, such as a drop."""
        return Streams(self.seed, self.key + key)

    def __call__(self, *purpose: int | str) -> np.random.Generator:
        """A fresh generator for this purpose."""
        path = "/".join(str(part) for part in (self.seed, *self.key, *purpose))
        return np.random.default_rng(int.from_bytes(hashlib.sha256(path.encode()).digest()))
