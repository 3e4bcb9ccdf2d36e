"""Checking that the functions of a user's cost agree with each other."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ._problem import OwnCost, blame
from ._wire import Array

_STEPS = (1e-5, 1e-4, 1e-6, 1e-3, 1e-7)  # of the differences, as shares of the point's length
_ROUNDING = 1e-15


def check_cost(cost: OwnCost) -> None:
    """Compare each derivative with differences, at a random point and in a random direction."""
    random = np.random.Generator(np.random.PCG64(cost.index))
    x, direction = random.standard_normal((2, cost.dim)) / math.sqrt(cost.dim)
    at_zero = cost.gradient(np.zeros(cost.dim)).copy()
    if not (np.isfinite(at_zero).all() and math.isfinite(cost.value(np.zeros(cost.dim)))):
        raise blame(cost.user.value, "value and gradient must be finite at x = 0, where the agents start")
    # Where a steep cost has exploded, its largest term would hide a fault in the others.
    for _ in range(30):
        if np.linalg.norm(cost.gradient(x.copy())) <= 1e3 * (1 + np.linalg.norm(at_zero)):
            break
        x, direction = x / 4, direction / 4

    gradient = cost.gradient(x.copy()).copy()
    if not _is_slope(lambda y: np.array(cost.value(y)), x, direction, gradient):
        raise blame(cost.user.gradient, _describe_gradient(cost, x, gradient))
    if cost.has_hessian:
        hessian = cost.hessian(x.copy()).copy()
        if not _is_slope(lambda y: cost.gradient(y).copy(), x, direction, hessian):
            raise blame(cost.user.hessian, "hessian does not agree with the differences of gradient")
    if cost.has_prox:
        _check_prox(cost, x, gradient)


def _is_slope(function: Callable[[Array], Array], x: Array, direction: Array, derivative: Array) -> bool:
    """No one step suits every function, so it is enough that one agrees."""
    size = np.linalg.norm(derivative) * np.linalg.norm(direction)
    for step in _STEPS:
        ahead, behind = function(x + step * direction), function(x - step * direction)
        gap = np.linalg.norm((ahead - behind) / (2 * step) - derivative @ direction)
        if gap <= 1e-6 * size + _ROUNDING * np.linalg.norm(ahead) / step:
            return True
    return False


def _describe_gradient(cost: OwnCost, x: Array, gradient: Array) -> str:
    step = _STEPS[0] * float(np.linalg.norm(x))
    moves = (step * np.eye(1, cost.dim, k)[0] for k in range(cost.dim))
    slopes = np.array([cost.value(x + move) - cost.value(x - move) for move in moves]) / (2 * step)
    k = int(np.argmax(np.abs(slopes - gradient)))
    return (
        f"gradient does not agree with value: at a random x its entry [{k}] is {gradient[k]:.7g}, "
        f"and the differences of value give {slopes[k]:.7g}"
    )


def _check_prox(cost: OwnCost, x: Array, gradient: Array) -> None:
    """With v = −∇f(x) − wx the prox is x, if w outweighs any downward curvature."""
    w = 2 + 2 * float(np.linalg.norm(cost.hessian(x.copy())))
    found = cost.prox(-gradient - w * x, w)
    if not np.linalg.norm(found - x) <= 1e-6 * (np.linalg.norm(x) + np.linalg.norm(gradient) / w):
        meaning = "prox(v, w) must be argmin f(x) + v·x + w/2·|x|²"
        raise blame(cost.user.prox, f"prox does not agree with gradient; {meaning}")
