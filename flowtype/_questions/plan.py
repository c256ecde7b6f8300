"""The front door: a plan for a network's topology, and the questions that it answers."""

from typing import TYPE_CHECKING, Any

from flowtype._model.network import Network, as_network, checked_capacities
from flowtype._questions.flow.result import Result
from flowtype._questions.live import Live
from flowtype._questions.what_if import Progress, WhatIf
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query
from reassemble.internal import Array

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from reassemble import Reassembling


class Plan:
    """All the work that depends on topology alone. It can be pickled, and shared between threads.

    Planning takes near-linear time, and prices a solve before any typing is allocated.

    Args:
        network: a `Network`, or a networkx graph.
        method: `auto` uses `ks` or `dissection` on a planar network and `table` on another, and
            `ortools` only if a solve is predicted to pass 60 s or 4 GB. A named method that cannot
            do the job raises at once.
        reassembling: a `reassemble.Reassembling` of the network, for `table` to follow.

    Attributes:
        method: the one chosen.
        width: the largest boundary of a typing: corners of a matrix, vertices of a table.
        work: the min-plus steps in one solve.
        memory: the predicted peak bytes of one solve with its flow.

    In each call, `source` and `sink` are a name, a list of names, or None for the network's own.

    >>> plan = Plan(Network.from_arrays([0, 0, 1, 2], [1, 2, 3, 3], [4, 2, 3, 5]))
    >>> plan.method, plan.max_flow(0, 3).value
    ('ks', 5)
    """

    def __init__(
        self, network: Any, method: str = "auto", *, reassembling: "Reassembling | None" = None
    ) -> None:
        self.network: Network = as_network(network)
        self._planner = Planner(self.network, method, reassembling)
        engine = self._planner.engine
        self._shape = self._planner.shape(engine)
        self.method: str = engine.method
        self.width: int = engine.price.width
        self.work: int = engine.price.work
        self.memory: int = engine.price.memory

    @property
    def planar(self) -> bool:
        return self._planner.planar

    @property
    def k(self) -> int | None:
        """The edge outerplanarity of the expanded network; None if no reassembling is used."""
        return None if self._shape is None else self._shape.k

    @property
    def alpha(self) -> int | None:
        """The most edges that leave a cluster; None if no reassembling is used."""
        return None if self._shape is None else self._shape.alpha

    def max_flow(
        self, source: Any = None, sink: Any = None, capacities: Any = None, check: bool = False
    ) -> Result:
        """One solve, with the network's capacities or with these, by edge.

        Raises `UnboundedError` or `InfeasibleError` if there is no maximum. With `check`, the
        answer is verified by `Result.check`.

        >>> plan = Plan(Network.from_arrays([0, 0, 1], [1, 1, 2], [1, 1, 1]))
        >>> plan.max_flow(0, 2, capacities=[0.1, 0.2, 0.5], check=True).value
        0.3
        """
        amounts = self.network.capacities
        if capacities is not None:
            amounts = checked_capacities(self.network, capacities)
        result = Result(Query(self._planner, source, sink).solve(amounts))
        if check:
            result.check()
        return result

    def max_flow_values(
        self,
        source: Any,
        sink: Any,
        scenarios: Any,
        executor: "Executor | None" = None,
        progress: Progress | None = None,
    ) -> Array:
        """The maximum flow for each row of capacities: inf if unbounded, NaN if infeasible.

        `scenarios` is a 2-D array or any iterable of rows, read a batch at a time. Batches are
        solved on every core, or by `executor`. `progress(done, total)` is called after each;
        `total` is None if it is not known.

        >>> plan = Plan(Network.from_arrays([0, 1], [1, 2], [1, 1]))
        >>> plan.max_flow_values(0, 2, [[4, 2], [0, 9], [7, 8]]).tolist()
        [2, 0, 7]
        """
        from flowtype._questions.scenarios.batches import solve_scenarios

        query = Query(self._planner, source, sink, "scenarios")
        return solve_scenarios(query, scenarios, executor, progress)

    def what_if(
        self, source: Any = None, sink: Any = None, progress: Progress | None = None
    ) -> WhatIf:
        """For every edge, the maximum flow without it and with it unbounded, in a few solves' time.

        OR-Tools needs a solve for each edge that can matter, and so do the edges that lower bounds
        depend on. `progress(done, total)` is called after each of those.

        >>> what_if = Plan(Network.from_arrays([0, 0, 1], [1, 1, 2], [4, 2, 5])).what_if(0, 2)
        >>> what_if.value, what_if.without.tolist(), what_if.unbounded.tolist()
        (5, [2, 4, 0], [5, 5, 6])
        """
        return WhatIf(Query(self._planner, source, sink).solve(self.network.capacities), progress)

    def live(self, source: Any = None, sink: Any = None) -> Live:
        """A solve that stays open for edits. The plan and its network do not change.

        Under `auto`, a planar network gets a balanced tree, so an edit joins O(log n) typings.

        >>> live = Plan(Network.from_arrays([0, 1], [1, 2], [4, 2])).live(0, 2)
        >>> live.set_capacity(1, 9)
        >>> live.value, live.cut.tolist()
        (4, [0])
        """
        return Live(Query(self._planner, source, sink, "edits"))

    def __repr__(self) -> str:
        return f"<Plan: {self.method}, width {self.width}, {self.work:,} steps>"


def max_flow(
    network: Any, source: Any = None, sink: Any = None, method: str = "auto", check: bool = False
) -> Result:
    """The maximum flow in a `Network` or a networkx graph: `Plan` and `Plan.max_flow` in one call.

    A planar network of n vertices in k layers takes O(n k^2) time, or about O(n^1.5) if that is
    less. Integers and decimals are exact up to 2^62 units of the last decimal place.

    >>> result = max_flow(Network.from_arrays([0, 0, 1, 2], [1, 2, 3, 3], [4, 2, 3, 5]), 0, 3)
    >>> result.value, result.flow.tolist(), result.cut.tolist()
    (5, [3, 2, 3, 2], [1, 2])
    """
    return Plan(network, method).max_flow(source, sink, check=check)
