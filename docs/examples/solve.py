"""Solves what `admmsim export` wrote, with SciPy alone: python3 solve.py DIR...

For each folder it prints the distance from optimum.csv, and from the optimal value, both relative.
The first means nothing unless problem.json calls the optimum unique.
"""

import csv
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Array = NDArray[np.float64]
Smooth = Callable[[Array], tuple[float, Array]]  # a value and its gradient
Rows = list[dict[str, str]]


def read(path: Path) -> Rows:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def minimise(
    f: Smooth, l1: Array, lower: Array, upper: Array, limits: list[tuple[Array, Array, Array]]
) -> tuple[Array, float]:
    """Minimises f(x) + l1'|x| in a box, with low <= Mx <= high for each (M, low, high) in limits."""
    n = len(l1)
    split = np.hstack([np.eye(n), -np.eye(n)])  # x = u - v with u, v >= 0, which makes |x| smooth
    weights = np.tile(l1, 2)
    scale = max(abs(f(np.zeros(n))[0]), 1)

    def objective(uv: Array) -> tuple[float, Array]:
        value, gradient = f(split @ uv)
        return float(value + weights @ uv) / scale, (gradient @ split + weights) / scale

    box = optimize.Bounds(np.maximum(np.r_[lower, -upper], 0), np.maximum(np.r_[upper, -lower], 0))
    linear = [optimize.LinearConstraint(m @ split, low, high) for m, low, high in limits if len(m)]
    options = {"ftol": 1e-16, "maxiter": 5000}
    found = optimize.minimize(
        objective, box.lb, jac=True, method="SLSQP", bounds=box, constraints=linear, options=options
    )
    return split @ found.x, found.fun * scale


def solve_consensus(p: dict[str, Any], rows: Rows) -> tuple[Array, float]:
    a = np.array([[float(row[name]) for name in p["variables"]] for row in rows])
    if p["loss"] == "distance":
        return a.mean(axis=0), ((a - a.mean(axis=0)) ** 2).sum() / 2
    b = np.array([float(row["target"]) for row in rows])
    l2 = np.array(p["l2"])

    def f(x: Array) -> tuple[float, Array]:
        z = a @ x
        if p["loss"] == "logistic":
            losses, slopes = np.logaddexp(0, -b * z), -b * special.expit(-b * z)
        elif p["loss"] == "huber":
            losses, slopes = special.huber(p["delta"], z - b), np.clip(z - b, -p["delta"], p["delta"])
        else:
            losses, slopes = (z - b) ** 2 / 2, z - b
        return losses.sum() + l2 @ x**2 / 2, slopes @ a + l2 * x

    lower = np.array([-np.inf if x is None else x for x in p["lower"]])
    upper = np.array([np.inf if x is None else x for x in p["upper"]])
    return minimise(f, np.array(p["l1"]), lower, upper, [])


def solve_blocks(p: dict[str, Any], rows: Rows) -> tuple[Array, float]:
    """Solves a constrained or a linked problem, with the agents' unknowns end to end in x."""
    agents = [str(i) if p["numbered"] else name for i, name in enumerate(p["agents"])]
    first = dict(zip(agents, np.cumsum([0, *p["sizes"]])))
    n = sum(p["sizes"])

    def entries(term: str) -> list[tuple[str, str, int, int, float]]:
        return [
            (row["agent"], row.get("neighbor", ""), int(row["row"]), int(row["column"]), float(row["value"]))
            for row in rows
            if row["term"] == term
        ]

    def by_unknown(term: str, absent: float = 0) -> Array:
        vector = np.full(n, absent, dtype=float)
        for agent, _, k, _, value in entries(term):
            vector[first[agent] + k] = value
        return vector

    def own(matrix: str, vector: str) -> tuple[Array, Array, dict[tuple[str, str, int], int]]:
        """Stacks the agents' rows, and tells where each has gone."""
        place = {(agent, other, j): at for at, (agent, other, j, _, _) in enumerate(entries(vector))}
        m = np.zeros((len(place), n))
        for agent, other, j, k, value in entries(matrix):
            m[place[agent, other, j], first[agent] + k] = value
        return m, np.array([entry[4] for entry in entries(vector)]), place

    def summed(matrix: str, vector: str) -> tuple[Array, Array]:
        m = np.zeros((len(entries(vector)), n))
        for agent, other, j, k, value in entries(matrix):
            if not other:
                m[j, first[agent] + k] = value
        return m, np.array([entry[4] for entry in entries(vector)])

    h = np.zeros((n, n))
    for agent, _, j, k, value in entries("H"):
        h[first[agent] + j, first[agent] + k] = value
    linear, constant = by_unknown("linear"), sum(entry[4] for entry in entries("constant"))
    c, d = summed("C", "d")
    a, b = summed("A", "b")
    if p["class"] == "linked":
        a, b, _ = own("E", "equal")
        shared, offset, place = own("C", "offset")
        one, other = np.array([(at, place[j, i, r]) for (i, j, r), at in place.items() if i < j]).T
        a, b = np.r_[a, shared[one] - shared[other]], np.r_[b, offset[other] - offset[one]]

    # A row of G with a price, or a kink, gets a further unknown: by how much it is exceeded.
    g, limit, place = own("G", "limit")
    price = np.zeros(len(limit))
    for agent, _, j, _, value in entries("price"):
        price[place[agent, "", j]] = value
    for (agent, _, _, _, kink), rise in zip(entries("kink"), entries("rise")):
        g, limit, price = np.r_[g, np.eye(1, n, first[agent])], np.r_[limit, kink], np.r_[price, rise[4]]
    excess = np.eye(len(price))[:, price > 0]
    zeros = np.zeros(excess.shape[1])

    def f(xs: Array) -> tuple[float, Array]:
        x, r = xs[:n], c @ xs[:n] - d
        value = constant + x @ h @ x / 2 + linear @ x + r @ r / 2 + price @ excess @ xs[n:]
        return float(value), np.r_[h @ x + linear + r @ c, price @ excess]

    lower = np.r_[by_unknown("lower", -np.inf), zeros]
    upper = np.r_[by_unknown("upper", np.inf), zeros + np.inf]
    constraints = [(np.pad(a, ((0, 0), (0, len(zeros)))), b, b), (np.c_[g, -excess], limit - np.inf, limit)]
    xs, value = minimise(f, np.r_[by_unknown("l1"), zeros], lower, upper, constraints)
    return xs[:n], value


for folder in map(Path, sys.argv[1:]):
    problem = json.loads((folder / "problem.json").read_text(encoding="utf-8"))
    if problem["optimal_value"] is None:
        sys.exit(f"{folder}: the problem is not convex, so it has no optimum to compare with")
    solve = solve_consensus if problem["class"] == "consensus" else solve_blocks
    solution, value = solve(problem, read(folder / "data.csv"))
    optimum = np.array([float(row["value"]) for row in read(folder / "optimum.csv")])
    distance = np.linalg.norm(solution - optimum) / (np.linalg.norm(optimum) or 1)
    gap = abs(value - problem["optimal_value"]) / max(abs(problem["optimal_value"]), 1)
    print(f"{distance:.1e} {gap:.1e}")
