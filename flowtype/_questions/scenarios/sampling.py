"""Random failures."""

from collections.abc import Iterator

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.network import Network
from reassemble.internal import Array

_BATCH_CELLS = 2**21


def batch_rows(network: Network) -> int:
    """How many scenarios to hold at once: enough to keep every core busy."""
    return min(max(16, _BATCH_CELLS // max(network.n_edges, 1)), 2**12)


def random_failures(network: Network, rate: float, samples: int, seed: int) -> Iterator[Array]:
    """Batches of capacities, in which each edge is 0 with the chance `rate`, on its own.

    Scenario i depends only on the seed, the rate and the number of edges.
    """
    if not 0 <= rate <= 1:
        raise InputError(f"the failure rate is a chance from 0 to 1, such as 0.02, not {rate}")
    random, rows = np.random.default_rng(seed), batch_rows(network)
    for done in range(0, samples, rows):
        failed = random.random((min(rows, samples - done), network.n_edges)) < rate
        yield np.where(failed, 0, network.capacities)
