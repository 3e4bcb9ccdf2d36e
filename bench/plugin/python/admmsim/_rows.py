"""An agent's share of the data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ._wire import Array, Fields


@dataclass(frozen=True)
class Holder:
    """What an agent's cost is made from."""

    index: int  # from 0
    agents: int  # that hold data
    features: Array  # a row for each of its examples; a table's are standardised and end in 1, unless --raw
    targets: Array
    random: np.random.Generator  # its own, which follows from the run's seed


def read_rows(fields: Fields) -> tuple[Array, Array]:
    """The features and the targets."""
    width = fields.integer()
    rows = fields.vector().reshape(-1, width + 1)
    return rows[:, :-1].copy(), rows[:, -1].copy()
