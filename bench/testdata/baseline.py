"""Relaxed ADMM under independent loss, vectorised over all agents and links.

This is the rival that admmsim's speed is measured against. It does the simulator's arithmetic and
meets its very losses. It reads a line of JSON and then the rows as raw doubles, prepares, and prints
the seconds that this took. For each further line that it reads it runs the rounds from zero, and prints
their seconds, the last error and disagreement, and the estimates. Seconds are of processor time.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Words = NDArray[np.uint64]
# A prox takes each agent's x and v, and returns argmin f(x) + vᵀx + w/2‖x‖².
Prox = Callable[[Floats, Floats], Floats]

GRADIENT_TOLERANCE = 1e-11


@dataclass
class Workload:
    """Link e belongs to the agent that keeps its variable z, and hears from peer[e]."""

    logistic: bool
    rows: int
    dim: int
    rounds: int
    l2: float
    rho: float
    alpha: float
    first: list[int]
    peer: list[int]
    opposite: list[int]
    stream: list[int]
    stride: int
    threshold: int


def times(matrices: Floats, vectors: Floats) -> Floats:
    columns: Floats = np.matmul(matrices, vectors[:, :, None])
    return columns[:, :, 0]


def transposed_times(matrices: Floats, vectors: Floats) -> Floats:
    rows: Floats = np.matmul(vectors[:, None, :], matrices)
    return rows[:, 0, :]


def solve(matrices: Floats, diagonal: Floats, vectors: Floats) -> Floats:
    """Adds a number to the diagonal of each matrix, and solves."""
    count, size, _ = matrices.shape
    matrices.reshape(count, -1)[:, :: size + 1] += diagonal[:, None]
    solutions: Floats = np.linalg.solve(matrices, vectors[:, :, None])
    return solutions[:, :, 0]


def least_squares_prox(a: Floats, b: Floats, weight: Floats) -> Prox:
    """Multiplies by a cached inverse, in the space of rows where those are fewer."""
    _, rows, dim = a.shape
    target = transposed_times(a, b)
    if rows < dim:
        # By Woodbury's identity the inverse is (I − CᵀC)/w, where C = L⁻¹A and LLᵀ = AAᵀ + wI.
        factor = np.linalg.cholesky(a @ a.transpose(0, 2, 1) + weight[:, None, None] * np.eye(rows))
        c = np.linalg.solve(factor, a)

        def prox(_: Floats, v: Floats) -> Floats:
            r = target - v
            return (r - transposed_times(c, times(c, r))) / weight[:, None]

        return prox
    inverse = np.linalg.inv(a.transpose(0, 2, 1) @ a + weight[:, None, None] * np.eye(dim))
    if is_small(dim):
        inverse, target = inverse.transpose(1, 2, 0).copy(), np.asfortranarray(target)
        return lambda _, v: np.einsum("ijn,jn->in", inverse, (target - v).T).T
    return lambda _, v: times(inverse, target - v)


def logistic_prox(a: Floats, b: Floats, weight: Floats, tolerance: float = GRADIENT_TOLERANCE) -> Prox:
    """Takes Newton's steps from the last x, for the agents that still need them."""
    agents, rows, dim = a.shape
    signed = a * b[:, :, None]
    gram = signed @ signed.transpose(0, 2, 1) if rows < dim else None

    def step(some: slice | NDArray[np.intp], curvature: Floats, gradient: Floats) -> Floats:
        own, w, root = signed[some], weight[some], np.sqrt(curvature)
        if gram is None:
            scaled = own * root[:, :, None]
            return solve(scaled.transpose(0, 2, 1) @ scaled, w, gradient)
        # Woodbury's identity moves the equations to the space of rows.
        matrices = gram[some] * root[:, :, None]
        matrices *= root[:, None, :]
        y = solve(matrices, w, root * times(own, gradient))
        return (gradient - transposed_times(own, root * y)) / w[:, None]

    def prox(x: Floats, v: Floats) -> Floats:
        x = x.copy(order="K")
        for _ in range(100):
            wrong = 1 / (1 + np.exp(times(signed, x)))
            gradient = v + weight[:, None] * x - transposed_times(signed, wrong)
            unsolved = np.flatnonzero(np.abs(gradient).max(axis=1) > tolerance)
            if len(unsolved) == 0:
                return x
            some = slice(None) if len(unsolved) == agents else unsolved
            x[some] -= step(some, (wrong * (1 - wrong))[some], gradient[some])
        raise ArithmeticError("Newton's method did not converge")

    return prox


def is_small(dim: int) -> bool:
    """With few unknowns, arrays are laid out with the links innermost, so that inner loops are long."""
    return dim <= 16


def mix(z: Words) -> Words:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return z


def run(w: Workload, prox: Prox, optimum: Floats) -> tuple[float, float, Floats]:
    degree, starts = np.diff(w.first), np.array(w.first[:-1])
    peer, opposite = np.array(w.peer), np.array(w.opposite)
    agents, links = len(degree), len(peer)
    scale = np.sqrt(agents) * np.linalg.norm(optimum)
    state = np.array(w.stream, dtype=np.uint64)
    stride, threshold = np.uint64(w.stride), np.uint64(w.threshold)

    # Agents and links lie along this axis, and unknowns along the other.
    axis = 1 if is_small(w.dim) else 0

    def laid_out(by_row: Floats) -> Floats:
        return by_row.T if axis == 1 else by_row

    x = laid_out(np.zeros((agents, w.dim))).copy()
    z, change, back = (laid_out(np.zeros((links, w.dim))).copy() for _ in range(3))
    best = laid_out(optimum[None, :])
    # α where a message arrived and 0 elsewhere stands in for np.where, which is slower on a random mask.
    arrived = laid_out(np.zeros((links, 1)))
    # Summing whole rows is faster as a product than by reduceat, unless the agents are many.
    owners = np.eye(agents).repeat(degree, axis=1) if agents <= 50 else None
    error = disagreement = 0.0
    for _ in range(w.rounds):
        # z += α·arrived·(2ρx[peer] − z[opposite] − z)
        (2 * w.rho * x).take(peer, axis=axis, out=change, mode="clip")
        z.take(opposite, axis=axis, out=back, mode="clip")
        change -= back
        change -= z
        change *= arrived
        z += change
        total = np.add.reduceat(z, starts, axis=axis) if owners is None or axis == 1 else owners @ z
        x = laid_out(prox(laid_out(x), laid_out(-total)))

        arrived = laid_out(w.alpha * (mix(state) >= threshold)[:, None])
        state += stride

        gap = x - best
        error = np.sqrt(np.vdot(gap, gap)) / scale
        gap -= gap.sum(axis=axis, keepdims=True) / agents
        disagreement = np.sqrt(np.vdot(gap, gap)) / scale
    return error, disagreement, laid_out(x)


def prepare(w: Workload, data: Floats) -> tuple[Prox, Floats]:
    """Returns the agents' prox, and the central optimum."""
    a, b = data[:, :, :-1].copy(), data[:, :, -1].copy()
    weight = w.rho * np.diff(w.first) + w.l2 / len(a)
    all_a, all_b, zero = a.reshape(1, -1, w.dim), b.reshape(1, -1), np.zeros((1, w.dim))
    if not w.logistic:
        return least_squares_prox(a, b, weight), least_squares_prox(all_a, all_b, np.zeros(1))(zero, zero)[0]
    central = logistic_prox(all_a, all_b, np.array([w.l2]), len(a) * GRADIENT_TOLERANCE)
    return logistic_prox(a, b, weight), central(zero, zero)[0]


def main() -> None:
    w = Workload(**json.loads(sys.stdin.buffer.readline()))
    shape = (len(w.first) - 1, w.rows, w.dim + 1)
    data = np.frombuffer(sys.stdin.buffer.read(8 * int(np.prod(shape))), dtype="<f8").reshape(shape)
    began = time.process_time()
    prox, optimum = prepare(w, data)
    print(time.process_time() - began, flush=True)
    for _ in sys.stdin.buffer:
        began = time.process_time()
        error, disagreement, x = run(w, prox, optimum)
        print(time.process_time() - began, error, disagreement, *x.ravel(), flush=True)


if __name__ == "__main__":
    main()
