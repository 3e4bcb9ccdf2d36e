"""Relaxed ADMM (Bastianello et al., 2021) as a plug-in that is exact under loss.

admmsim run --plugin docs/examples/plugin/admm.py --algorithm my-admm --loss 20%
"""

import numpy as np

import admmsim


@admmsim.method(
    "my-admm",
    admmsim.Traits(exact=True, on_loss="keeps that link's z as it is", fragile=["giving up"]),
    rho=admmsim.Parameter(1.0, help="penalty", positive=True, tune=True),
    alpha=admmsim.Parameter(0.5, help="relaxation, below 1", positive=True),
)
class RelaxedADMM:
    """ADMM with a variable z for each link, which only a fresh message moves"""

    def __init__(self, me: admmsim.Me, rho: float, alpha: float) -> None:
        self.me, self.rho, self.alpha = me, rho, alpha
        self.x = np.zeros(me.dim)
        self.z = np.zeros((me.degree, me.dim))

    def step(self, inbox: admmsim.Inbox) -> admmsim.Outgoing:
        fresh = inbox.fresh
        self.z[fresh] += self.alpha * (inbox.latest(self.me.dim) - self.z)[fresh]
        self.x = self.me.prox(-self.z.sum(axis=0), self.rho * self.me.degree)
        return 2 * self.rho * self.x - self.z

    def expose(self) -> dict[str, object]:
        # --stop local watches what is named multiplier.
        return {"z_norm": np.linalg.norm(self.z), "multiplier": (self.rho * self.x - self.z).sum(axis=0)}
