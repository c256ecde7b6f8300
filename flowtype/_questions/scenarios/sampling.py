"""Drawing which elements are down. Scenario i depends only on the seed and the rates."""

import numpy as np

from flowtype._model.ragged import RaggedArray
from reassemble.internal import Array

_CACHED_CELLS = 2**16  # random numbers that are made and compared while they are in the cache
_LIKELY = 0.5  # an element that fails more often is given a random number in every scenario


class Sampler:
    """Each element is down on its own, with its rate. A scenario costs what is down in it.

    Lay the elements end to end, with the length -log(1 - rate) each, and let points fall on that
    line as a Poisson process. An element is then hit with exactly its rate, whatever happens to
    the others. Each kind of random number has a stream of its own, so batches do not matter.

    If `densely`, element e of m is instead down in scenario i if number i * m + e of numpy's
    `default_rng(seed)` is below its rate.
    """

    def __init__(self, rates: Array, seed: int, densely: bool = False) -> None:
        dense = (rates > _LIKELY) | densely
        self._dense, self._sparse = np.flatnonzero(dense), np.flatnonzero(~dense & (rates > 0))
        self._dense_rates = rates[dense]
        self._ends = np.cumsum(-np.log1p(-rates[self._sparse]))
        self._uniform = np.random.default_rng(seed)
        self._counts, self._places = map(
            np.random.default_rng, np.random.SeedSequence(seed).spawn(2)
        )

    def draw(self, count: int) -> RaggedArray:
        """The elements that are down in each of the next scenarios."""
        owners, members = np.concatenate([self._hit(count), self._below(count)], axis=1)
        return RaggedArray.of(count, owners, members)

    def _hit(self, count: int) -> tuple[Array, Array]:
        length = self._ends[-1] if len(self._ends) else 0.0
        owners = np.repeat(np.arange(count), self._counts.poisson(length, count))
        points = self._places.random(len(owners)) * length
        return owners, self._sparse[np.searchsorted(self._ends[:-1], points, "right")]

    def _below(self, count: int) -> tuple[Array, Array]:
        width, cells = len(self._dense), [np.arange(0)]
        rows = _CACHED_CELLS // (width or 1) + 1
        for first in range(0, count if width else 0, rows):
            numbers = self._uniform.random((min(rows, count - first), width))
            cells.append(np.flatnonzero(numbers < self._dense_rates) + first * width)
        owners, places = np.divmod(np.concatenate(cells), width or 1)
        return owners, self._dense[places]
