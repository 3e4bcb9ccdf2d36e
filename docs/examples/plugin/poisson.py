"""A problem and a measure of your own.

admmsim run --plugin poisson.py --problem poisson:l2=0.5 --algorithm auto-admm --loss 20%
"""

import numpy as np

import admmsim


@admmsim.problem("poisson", l2=1.0)
class Poisson:
    """Poisson regression: a row's count has the mean exp(aᵀx)"""

    linear = True  # x multiplies the features, so it can be given in the table's units

    def __init__(self, me: admmsim.Holder, l2: float) -> None:
        self.a, self.b, self.l2 = me.features, me.targets, l2 / me.agents
        self.dim = self.a.shape[1]

    def value(self, x: admmsim.Array) -> float:
        z = self.a @ x
        return float(np.exp(z).sum() - self.b @ z + self.l2 * x @ x / 2)

    def gradient(self, x: admmsim.Array) -> admmsim.Array:
        return self.a.T @ (np.exp(self.a @ x) - self.b) + self.l2 * x


@admmsim.measure("spread")
def spread(estimates: admmsim.Array) -> float:
    return float(np.ptp(estimates, axis=0).max())
