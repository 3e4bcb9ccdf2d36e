"""An agent's cost. What has a closed form is computed here; the simulator is asked the rest."""

from __future__ import annotations

import math

import numpy as np

from . import _random, _wire
from ._problem import OwnCost
from ._wire import Array, Connection, pack_real, pack_vector

_SQUARED, _LOGISTIC, _HUBER = 1, 2, 3
_OWN = -1  # a problem of this very plug-in
_MOST_STEPS = 20  # of Newton's method, before the simulator is asked
_MOST_INVERSES = 4  # that are kept, for a method whose weight varies


class Cost:
    """Any cost: every call is a question to the simulator."""

    def __init__(self, connection: Connection) -> None:
        self._ask = connection.ask

    def gradient(self, x: Array) -> Array:
        return self._ask(_wire.GRADIENT, pack_vector(x)).vector()

    def prox(self, v: Array, w: float) -> Array:
        return self._ask(_wire.PROX, pack_vector(v) + pack_real(w)).vector()


class Regression(Cost):
    """A cost whose smooth part is Σ loss(aᵀx, b) + Σ l2ₖ(xₖ − centreₖ)²/2."""

    def __init__(self, connection: Connection, loss: int, formula: _wire.Fields) -> None:
        super().__init__(connection)
        self.loss = loss
        self.delta = formula.real()
        self.l2 = formula.vector()
        self.centre = formula.vector()
        rows = formula.vector().reshape(-1, len(self.l2) + 1)
        self.a, self.b = rows[:, :-1].copy(), rows[:, -1].copy()

    def gradient(self, x: Array) -> Array:
        z = self.a.dot(x)
        if self.loss == _LOGISTIC:
            slopes = -self.b / (1 + np.exp(np.minimum(self.b * z, 700)))  # 710 would overflow
        elif self.loss == _HUBER:
            slopes = np.minimum(np.maximum(z - self.b, -self.delta), self.delta)
        else:
            slopes = z - self.b
        gradient: Array = slopes.dot(self.a) + self.l2 * (x - self.centre)
        return gradient


class Distance(Cost):
    """The cost Σ l2ₖ(xₖ − centreₖ)²/2 of averaging."""

    def __init__(self, connection: Connection, cost: Regression) -> None:
        super().__init__(connection)
        self._l2, self._centre = cost.l2, cost.centre

    def gradient(self, x: Array) -> Array:
        return self._l2 * (x - self._centre)

    def prox(self, v: Array, w: float) -> Array:
        return (self._l2 * self._centre - v) / (self._l2 + w)


class Quadratic(Cost):
    """A cost whose smooth part is xᵀHx/2 − tᵀx."""

    def __init__(self, connection: Connection, cost: Regression, smooth: bool) -> None:
        super().__init__(connection)
        self._smooth = smooth
        self._hessian: Array = cost.a.T.dot(cost.a) + np.diag(cost.l2)
        self._target: Array = cost.b.dot(cost.a) + cost.l2 * cost.centre
        self._inverses: dict[float, Array] = {}

    def gradient(self, x: Array) -> Array:
        gradient: Array = self._hessian.dot(x) - self._target
        return gradient

    def prox(self, v: Array, w: float) -> Array:
        if not self._smooth:
            return super().prox(v, w)
        inverse = self._inverses.get(w)
        if inverse is None:
            if len(self._inverses) == _MOST_INVERSES:
                self._inverses.clear()
            # By eigenvalues, so that a w which is lost in H's rounding still counts.
            values, vectors = np.linalg.eigh(self._hessian)
            inverse = (vectors / (np.maximum(values, 0) + w)).dot(vectors.T)
            self._inverses[w] = inverse
        x: Array = inverse.dot(self._target - v)
        return x


class Own(Cost):
    """A second object of the plug-in's own problem. The simulator's is in another process."""

    def __init__(self, connection: Connection, fields: _wire.Fields) -> None:
        super().__init__(connection)
        streams = _random.current
        self._cost = OwnCost(fields)
        _random.current = streams
        self._last = np.zeros(self._cost.dim)  # the last prox
        self._inverse: dict[float, Array] = {}  # of a recent Hessian plus w, by that w

    def gradient(self, x: Array) -> Array:
        return self._cost.gradient(x.copy()).copy()  # the two classes must share no array

    def prox(self, v: Array, w: float) -> Array:
        if self._cost.has_prox:
            return self._cost.prox(v.copy(), w).copy()
        with np.errstate(all="ignore"):
            x = self._nearby_prox(v, w) if self._cost.convex else None
        self._last = super().prox(v, w) if x is None else x
        return self._last.copy()

    def _nearby_prox(self, v: Array, w: float) -> Array | None:
        """Try Newton's full steps from the last prox, as the simulator's search costs a trip for each step.

        A convex cost's prox lies within ‖residual‖/w of x, so whatever this accepts is right.
        """
        x, previous, size = self._last, math.inf, math.sqrt(v.dot(v))
        for _ in range(_MOST_STEPS):
            residual = self._cost.gradient(x.copy()) + v + w * x
            length = math.sqrt(residual.dot(residual))
            if length <= 1e-14 * (size + w * math.sqrt(x.dot(x))) < math.inf:
                return x
            if not length < previous:
                break
            if w not in self._inverse or length > previous / 100:
                hessian: Array = self._cost.hessian(x.copy()) + w * np.eye(len(x))
                try:
                    self._inverse = {w: np.asarray(np.linalg.inv(hessian))}
                except np.linalg.LinAlgError:
                    break
            x, previous = x - self._inverse[w].dot(residual), length
        self._inverse = {}
        return None


def fetch_cost(connection: Connection, formula: _wire.Fields, dim: int, smooth: bool) -> Cost:
    """Choose the fastest form that fits the cost's formula."""
    loss = formula.integer()
    if loss == _OWN:
        # An object that depends on those made before it may come out otherwise here.
        own, theirs, x = Own(connection, formula), Cost(connection), np.cos(np.arange(dim)) / dim
        return own if np.array_equal(own.gradient(x), theirs.gradient(x)) else theirs
    if loss not in (_SQUARED, _LOGISTIC, _HUBER):
        return Cost(connection)
    cost = Regression(connection, loss, formula)
    rows = len(cost.a)
    if rows == 0 and smooth:
        return Distance(connection, cost)
    if loss == _SQUARED and dim <= max(4 * rows, 100):  # else H would dwarf the data
        return Quadratic(connection, cost, smooth)
    return cost
