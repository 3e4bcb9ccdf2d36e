"""Declaring a problem, and calling one agent's cost of it."""

from __future__ import annotations

import inspect
import math
import numbers
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from . import _random
from ._parameters import Declaration, Parameter, as_parameters, check_name, declared, declared_in
from ._rows import Holder, read_rows
from ._wire import REAL, Array, Fields, as_reals, as_vector

Class = TypeVar("Class", bound=type)


class Problem(Declaration):
    catalogue = "problems"

    def describe(self) -> dict[str, object]:
        return {**super().describe(), "labels": bool(getattr(self.make, "labels", False))}


def problem(name: str, /, **parameters: float | str | Parameter) -> Callable[[Class], Class]:
    """Make a class a problem that --problem can name.

    The keywords are its parameters with their defaults. Each agent's cost is made by
    Class(me, **parameters), where me is a Holder. It has the attribute dim and the methods
    value(x) and gradient(x), and may have hessian(x) and prox(v, w).
    """
    check_name(name, "problem")

    def declare(cls: Class) -> Class:
        for needed in ("value", "gradient"):
            if not callable(getattr(cls, needed, None)):
                raise TypeError(f"{cls.__name__} needs a method {needed}(self, x)")
        declared.append(Problem(name, cls, as_parameters(parameters)))
        return cls

    return declare


def blame(function: Callable[..., Any], complaint: object) -> ValueError:
    """An error about what a function has returned, which no traceback would show."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    return ValueError(f"{code.co_filename}, line {code.co_firstlineno}: {complaint}" if code else complaint)


def as_number(value: Any, what: str) -> float:
    array = as_reals(value, what)
    if array.shape != ():
        raise ValueError(f"{what} must be one number, and has the shape {array.shape}")
    return float(array)


class OwnCost:
    """One agent's object of a user's problem. What that returns is checked for its shape."""

    def __init__(self, fields: Fields) -> None:
        declaration = declared_in("problems")[fields.integer()]
        seed, index, agents = fields.integer() % 2**64, fields.integer(), fields.integer()
        self.index = index
        self.streams = _random.current = _random.Streams(seed, index)
        me = Holder(index, agents, *read_rows(fields), self.streams.generator)
        self.user = declaration.make(me, **declaration.read_arguments(fields))
        dim = getattr(self.user, "dim", None)
        if not isinstance(dim, numbers.Integral) or int(dim) < 1:
            complaint = f"self.dim must be the number of unknowns, at least 1, and is {dim!r}"
            raise blame(self.user.__init__, complaint)
        self.dim = int(dim)
        self.convex = bool(getattr(self.user, "convex", True))
        self.has_hessian, self.has_prox = hasattr(self.user, "hessian"), hasattr(self.user, "prox")
        self._gradient, self._shape = self.user.gradient, (self.dim,)

    def _vector(self, value: Any, name: str) -> Array:
        try:
            return as_vector(value, self.dim, f"what {name} returns")
        except (TypeError, ValueError) as error:
            raise blame(getattr(self.user, name), error) from None

    def value(self, x: Array) -> float:
        try:
            value = self.user.value(x)
        except OverflowError:  # of math.exp, where NumPy would go on
            return math.inf
        try:
            return as_number(value, "what value returns")
        except (TypeError, ValueError) as error:
            raise blame(self.user.value, error) from None

    def gradient(self, x: Array) -> Array:
        try:
            gradient = self._gradient(x)
        except OverflowError:
            return np.full(self.dim, math.nan)
        if type(gradient) is np.ndarray and gradient.dtype is REAL and gradient.shape == self._shape:
            return gradient  # nearly always, so it is spared two calls
        return self._vector(gradient, "gradient")

    def prox(self, v: Array, w: float) -> Array:
        return self._vector(self.user.prox(v, w), "prox")

    def hessian(self, x: Array) -> Array:
        if not self.has_hessian:
            return self._differences(x)
        hessian = self.user.hessian(x)
        if np.shape(hessian) != (self.dim, self.dim):
            shapes = f"{(self.dim, self.dim)}, and has {np.shape(hessian)}"
            raise blame(self.user.hessian, f"what hessian returns must have the shape {shapes}")
        return as_reals(hessian, "what hessian returns")

    def _differences(self, x: Array) -> Array:
        """The simulator could take these, but each gradient would cost it a trip here."""
        steps = 1e-6 * (1 + np.abs(x))
        moves = np.diag(steps)
        gradients = np.concatenate((x + moves, x - moves))
        for point in gradients:
            point[:] = self.gradient(point)
        halves: Array = (gradients[: self.dim] - gradients[self.dim :]) / (4 * steps[:, None])
        return halves + halves.T
