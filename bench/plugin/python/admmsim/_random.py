"""Random numbers that replay.

One process serves many agents, in an order that varies. So each agent has streams of its
own, and the global functions of random and numpy.random are made to draw from those.
So is the seed of any generator that is made without one.
"""

from __future__ import annotations

import pickle
import random
import secrets
import sys
from collections.abc import Callable, Iterable
from functools import cached_property
from types import ModuleType
from typing import Any

import numpy as np

from ._own import user_is_calling


class Streams:
    """One agent's generators. Each is made when it is first used."""

    def __init__(self, seed: int, agent: int) -> None:
        self._seed, self._agent = seed, agent

    def _bits(self, stream: int) -> np.random.PCG64:
        return np.random.PCG64(np.random.SeedSequence(self._seed, spawn_key=(self._agent, stream)))

    @cached_property
    def generator(self) -> np.random.Generator:
        return np.random.Generator(self._bits(0))

    @cached_property
    def numpy(self) -> np.random.RandomState:
        return np.random.RandomState(np.random.MT19937(self._bits(1).random_raw()))

    @cached_property
    def python(self) -> random.Random:
        return random.Random(self._bits(2).random_raw())

    @cached_property
    def seeds(self) -> random.Random:
        return random.Random(self._bits(3).random_raw())


_NO_AGENT = 2**32 - 1

current = Streams(0, _NO_AGENT)  # those of the agent that is being served


def leave_agent() -> None:
    """Start the streams from which a plug-in draws as it loads, the same for every run."""
    global current
    current = Streams(0, _NO_AGENT)


def redirect_global_generators() -> None:
    _redirect(np.random, np.random.RandomState, "numpy")
    _redirect(random, random.Random, "python")
    default_rng = np.random.default_rng

    def seeded_rng(seed: int | None = None) -> np.random.Generator:
        return default_rng(current.generator.integers(2**63) if seed is None else seed)

    vars(np.random)["default_rng"] = seeded_rng

    # RandomState, SeedSequence and every bit generator get a missing seed through this name.
    vars(np.random.bit_generator)["randbits"] = _new_seed
    seed_python = random.Random.seed

    def seed(self: random.Random, a: Any = None, version: int = 2) -> None:
        seed_python(self, _new_seed(128) if a is None else a, version)

    random.Random.seed = seed  # type: ignore[method-assign]


def _new_seed(bits: int) -> int:
    return current.seeds.getrandbits(bits) if user_is_calling() else secrets.randbits(bits)


def _redirect(module: ModuleType, generator: type, stream: str) -> None:
    def forward(name: str) -> Callable[..., object]:
        def draw(*args: object, **keywords: object) -> object:
            return getattr(getattr(current, stream), name)(*args, **keywords)

        draw.__name__ = name
        draw.__doc__ = getattr(module, name).__doc__
        return draw

    for name in module.__all__:
        if hasattr(generator, name):
            setattr(module, name, forward(name))


class SharedGenerators:
    """Generators that were made outside any agent, and that no agent may draw from."""

    def __init__(self, namespaces: Iterable[object]) -> None:
        kinds = (np.random.Generator, np.random.RandomState, random.Random)
        self.generators = {
            name: value
            for namespace in namespaces
            for name, value in getattr(namespace, "__dict__", {}).items()
            if isinstance(value, kinds) and not isinstance(value, random.SystemRandom)
        }
        if "scipy.stats" in sys.modules:  # it goes round NumPy's global functions
            self.generators["of scipy.stats"] = vars(np.random.mtrand)["_rand"]
        self._states = {name: pickle.dumps(value) for name, value in self.generators.items()}

    def check(self) -> None:
        for name, generator in self.generators.items():
            state = pickle.dumps(generator)
            if state != self._states[name]:
                self._states[name] = state
                raise RuntimeError(
                    f"it drew from the generator {name}, which all agents share, "
                    "so the run would not replay; draw from me.random"
                )
