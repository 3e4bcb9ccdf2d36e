"""What an agent knows of itself."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _wire
from ._cost import Cost, fetch_cost
from ._random import Streams
from ._rows import read_rows
from ._wire import Array, Connection, Fields, as_vector, pack_real, pack_vector


class Me:
    """An agent's place in the network, and its cost f.

    f is a smooth part plus h, which is an l1 penalty, a box or nothing.
    """

    index: int  # from 0
    agents: int  # that hold data, which a hub does not
    is_hub: bool  # under Traits(hub=True), the agent whose index is agents
    dim: int  # the number of unknowns
    smooth: bool  # whether there is no h
    neighbors: list[int]  # the index of the agent on each link
    degree: int
    incoming: NDArray[np.bool_]  # for each link, whether it leads in; all do unless --directed
    outgoing: NDArray[np.bool_]  # and whether it leads out
    weights: Array  # Metropolis's, one for each link
    own_weight: float  # the rest of 1

    def __init__(self, connection: Connection, index: int, fields: Fields) -> None:
        self._connection = connection
        self._halted = False
        self.index = index
        self._streams = Streams(fields.integer() % 2**64, index)
        self.agents = fields.integer()
        self.is_hub = index == self.agents
        self.dim = fields.integer()
        self.smooth = bool(fields.integer())
        self.neighbors = fields.integers()
        self.degree = len(self.neighbors)
        self.incoming = np.array(fields.integers(), dtype=bool)
        self.outgoing = np.array(fields.integers(), dtype=bool)
        self.weights = fields.vector()
        self.own_weight = fields.real()

    @property
    def random(self) -> np.random.Generator:
        """The agent's own random numbers, which follow from the run's seed."""
        return self._streams.generator

    @property
    def features(self) -> Array:
        """A row for each of the agent's examples, as its cost has them."""
        return self._rows[0]

    @property
    def targets(self) -> Array:
        """What each row should predict."""
        return self._rows[1]

    def halt(self) -> None:
        """Make this step the agent's last. What the step returns is still sent."""
        self._halted = True

    def gradient(self, x: ArrayLike) -> Array:
        """The gradient of the smooth part."""
        return self._cost.gradient(as_vector(x, self.dim, "gradient's x"))

    def prox(self, v: ArrayLike, w: float) -> Array:
        """argmin f(x) + vᵀx + w/2‖x‖², for w > 0. With v = −w·y it is f's prox at y."""
        return self._cost.prox(as_vector(v, self.dim, "prox's v"), _weight(w))

    def shrink(self, y: ArrayLike, w: float) -> Array:
        """argmin h(x) + w/2‖x − y‖², for w > 0."""
        y, w = as_vector(y, self.dim, "shrink's y"), _weight(w)
        if self.smooth:
            return y.copy()
        return self._ask(_wire.SHRINK, pack_vector(y) + pack_real(w)).vector()

    def value(self, x: ArrayLike) -> float:
        """f(x), in which a box is not counted."""
        x = as_vector(x, self.dim, "value's x")
        return self._ask(_wire.VALUE, pack_vector(x)).real()

    @cached_property
    def curvature(self) -> tuple[float, float]:
        """A lower and an upper bound on the eigenvalues of the smooth part's Hessian."""
        answer = self._ask(_wire.CURVATURE)
        return answer.real(), answer.real()

    @cached_property
    def _rows(self) -> tuple[Array, Array]:
        return read_rows(self._connection.ask(_wire.ROWS))

    @cached_property
    def _cost(self) -> Cost:
        return fetch_cost(self._connection, self._ask(_wire.FORMULA), self.dim, self.smooth)

    def _ask(self, kind: int, body: bytes = b"") -> Fields:
        if self.is_hub:
            raise ValueError("the hub holds no data, and has no cost; see me.is_hub")
        return self._connection.ask(kind, body)


def _weight(w: float) -> float:
    if not 0 < w < math.inf:
        raise ValueError(f"the weight w must be above 0 and finite, and is {w}")
    return float(w)
