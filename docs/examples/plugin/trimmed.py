"""A defence against liars: gradient steps from a trimmed mean of the neighbours.

admmsim run --plugin docs/examples/plugin/trimmed.py --algorithm trimmed-mean --fault byzantine:size=100
"""

import numpy as np

import admmsim


@admmsim.method("trimmed-mean", step=0.01, trim=1)
class TrimmedMean:
    """in each coordinate, the mean without the highest and lowest few, then a gradient step"""

    def __init__(self, me: admmsim.Me, step: float, trim: int) -> None:
        self.me, self.gamma, self.trim = me, step, trim
        self.x, self.psi = np.zeros(me.dim), np.zeros(me.dim)

    def step(self, inbox: admmsim.Inbox) -> admmsim.Outgoing:
        heard = np.sort(inbox.latest(self.me.dim)[inbox.heard & ~inbox.silent], axis=0)
        # With at most `trim` liars among the neighbours, what is kept lies between honest values.
        kept = heard[self.trim : len(heard) - self.trim]
        self.x = np.vstack([self.psi, kept]).mean(axis=0)
        self.psi = self.x - self.gamma * self.me.gradient(self.x)
        return self.psi
