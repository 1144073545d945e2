"""The base of every seeded instance generator."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np

from gsched.core.declaration import Declaration
from gsched.core.instance import Instance


class Generator(Declaration):
    """Its fields are the options of `gsched generate` and the keys of a config's `generate` entry."""

    @classmethod
    def usual(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """Defaults of the command line alone. Those of a config never change, lest its instances do."""
        return {}

    def generate(self, name: str, seed: int) -> Instance:
        # The settings join the seed, so that sizes in a grid are independent samples.
        # RandomState, because NumPy promises never to change its stream.
        settings = self.model_dump_json(exclude_defaults=True).encode()
        return self.draw(name, np.random.RandomState([*divmod(seed % 2**64, 2**32), *settings]))

    @abstractmethod
    def draw(self, name: str, random: np.random.RandomState) -> Instance: ...
