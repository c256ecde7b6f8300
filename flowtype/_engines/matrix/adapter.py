"""The base of the engines that turn their problem into one for another engine."""

from abc import abstractmethod

from flowtype._engines.protocol import Engine, Job, Price, Session
from flowtype._engines.terminals import Terminals
from flowtype._model.numbers.amounts import INF
from reassemble.internal import Array, Graph


class Adapter(Engine):
    """It has the method, the price and the value of its `inner` engine."""

    def __init__(self, graph: Graph, inner: Engine) -> None:
        self.graph, self.inner = graph, inner
        self.method, self.price, self.shape = inner.method, inner.price, inner.shape

    @abstractmethod
    def translated(self, capacity: Array, ends: Terminals) -> tuple[Array, Terminals]:
        """The problem for the inner engine. Rows of capacities give rows."""

    def seconds(self, job: Job) -> float:
        return self.inner.seconds(job)

    def worst_price(self, budget: int) -> Price | None:
        return self.inner.worst_price(budget)

    def value(self, capacity: Array, ends: Terminals) -> int:
        return self.inner.value(*self.translated(capacity, ends))

    def values(self, capacities: Array, ends: Terminals) -> Array:
        return self.inner.values(*self.translated(capacities, ends))


class AdaptedSession:
    """Passes each edit on to the inner dart that it has, if that is not -1, and caps the value."""

    def __init__(self, inner: Session, darts: Array, most: int = INF) -> None:
        self._inner, self._darts, self._most = inner, darts, most

    def set_capacity(self, dart: int, capacity: int) -> None:
        if self._darts[dart] >= 0:
            self._inner.set_capacity(int(self._darts[dart]), capacity)

    def value(self) -> int:
        return min(self._inner.value(), self._most)
