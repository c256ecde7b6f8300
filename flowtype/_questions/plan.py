"""The front door: a plan for a network's topology, and the questions that it answers."""

from __future__ import annotations  # keeps the aliases short in help()

from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Executor
from copy import copy
from typing import TYPE_CHECKING, Any, TypeAlias

from flowtype._engines.protocol import Job
from flowtype._model.arrays import is_list
from flowtype._model.editing import Changed, NewEdge
from flowtype._model.elements import Groups
from flowtype._model.errors import InputError
from flowtype._model.failure import Failure
from flowtype._model.graphs import Capacity
from flowtype._model.network import AnyNetwork, Network, as_network, checked_capacities
from flowtype._model.numbers.amounts import Amount, Amounts
from flowtype._model.progress import Deadline, Progress, ProgressCounter
from flowtype._model.terminals import Terminal
from flowtype._questions.flow.result import Result
from flowtype._solve.planner import Planner
from flowtype._solve.query import Query
from reassemble import Reassembling
from reassemble.internal import Array

if TYPE_CHECKING:  # each question's code is imported when it is first asked
    from flowtype._questions.availability.result import Availability
    from flowtype._questions.live import Live
    from flowtype._questions.pairs.result import Pairs
    from flowtype._questions.scenarios.draws import RandomFailures
    from flowtype._questions.scenarios.result import Scenarios
    from flowtype._questions.upgrade.offer import ByEdge
    from flowtype._questions.upgrade.result import Upgrade
    from flowtype._questions.what_if import WhatIf
    from flowtype._questions.worst.result import Worst

CapacityRows: TypeAlias = Iterable[Amounts]  # or a data frame

_USUAL_EDITS = 1000  # that a live solve is priced for


class Plan:
    """All the work that depends on topology alone. It can be pickled, and shared between threads.

    Planning takes near-linear time, and prices a job before any typing is allocated. Under `auto`
    each part of it is done when a question first needs it.

    Args:
        network: a `Network`, or a networkx graph.
        method: `auto` chooses for each question. The maximum flow of a planar network of few
            layers, with one source and one sink, comes from `ks`. Everything else goes by price, to
            `dissection`, `table`, `reroute` or a shortest path in the `dual`. A named method (any
            of those but `dual`, or `ortools`) answers every question, or raises at once.
        reassembling: a `reassemble.Reassembling` of the network, for `table` to follow.

    In each call, `source` and `sink` are a name or a list of names. If both are left out, flow goes
    from the network's supplies to its demands if it has those, and else between its own terminals.
    Scenarios or failures may then come first, as in `plan.scenarios(rows)`.

    >>> plan = Plan(Network.from_arrays([0, 0, 1, 2], [1, 2, 3, 3], [4, 2, 3, 5]))
    >>> plan.method, plan.max_flow(0, 3).value
    ('ks', 5)
    """

    def __init__(
        self, network: AnyNetwork, method: str = "auto", *, reassembling: Reassembling | None = None
    ) -> None:
        self.network: Network = as_network(network)
        self._planner = Planner(self.network, method, reassembling)

    @property
    def method(self) -> str:
        """The one that can serve any one source and one sink. Each result names its own."""
        return self._planner.engine.method

    @property
    def width(self) -> int:
        """The largest boundary of a typing: corners of a matrix, vertices of a table; else 0."""
        return self._planner.engine.price.width

    @property
    def work(self) -> int:
        """The min-plus steps in one solve by typings; else 0."""
        return self._planner.engine.price.work

    @property
    def memory(self) -> int:
        """The predicted peak bytes of one solve with its flow."""
        return self._planner.engine.price.memory

    @property
    def planar(self) -> bool:
        return self._planner.planar

    @property
    def k(self) -> int | None:
        """The edge outerplanarity of the expanded network; None if no reassembling is used."""
        shape = self._planner.engine.shape
        return None if shape is None else shape.k

    @property
    def alpha(self) -> int | None:
        """The most edges that leave a cluster; None if no reassembling is used."""
        shape = self._planner.engine.shape
        return None if shape is None else shape.alpha

    def replace(self, **amounts: Changed | None) -> Plan:
        """A plan for `network.replace(**amounts)`, which shares the planning with this one.

        It plans anew only if other vertices have capacities, or if lower bounds come or go.

        >>> plan = Plan(Network.from_arrays([0, 1], [1, 2], [4, 3]))
        >>> plan.replace(capacities={1: 9}).what_if(0, 2).gain.tolist()
        [5, 0]
        """
        other = copy(self)
        other.network = self.network.replace(**amounts)
        other._planner = self._planner.for_amounts(other.network)
        return other

    def max_flow(
        self,
        source: Terminal = None,
        sink: Terminal = None,
        capacities: Changed | None = None,
        check: bool = False,
    ) -> Result:
        """One solve, with the network's capacities or with these: all, or a mapping of some.

        Raises `UnboundedError` or `InfeasibleError` if there is no maximum. With `check`, the
        answer is verified by `Result.check`.

        >>> plan = Plan(Network.from_arrays([0, 0, 1], [1, 1, 2], [1, 1, 1]))
        >>> plan.max_flow(0, 2, capacities=[0.1, 0.2, 0.5], check=True).value
        0.3
        """
        amounts = self.network.capacities
        if capacities is not None:
            amounts = checked_capacities(self.network, capacities)
        query = Query(self._planner, source, sink)
        result = Result(query, query.solve_locally(amounts))
        if check:
            result.check()
        return result

    def max_flow_values(
        self,
        source: Any = None,
        sink: Terminal = None,
        scenarios: CapacityRows | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> Array:
        """The maximum flow for each row of capacities: inf if unbounded, NaN if infeasible.

        `scenarios` is a 2-D array or any iterable of rows, read a batch at a time. In a data frame,
        columns named `e0`, `e1`, ... go to those edges, and other edges do not change. Batches are
        solved on every core, or by `executor`. `progress(done, total)` is called after each;
        `total` is None if it is not known.

        >>> plan = Plan(Network.from_arrays([0, 1], [1, 2], [1, 1]))
        >>> plan.max_flow_values(0, 2, [[4, 2], [0, 9], [7, 8]]).tolist()
        [2, 0, 7]
        """
        from flowtype._questions.scenarios.batches import collected
        from flowtype._questions.scenarios.capacities import for_rows, solve_rows
        from flowtype._questions.scenarios.rows import Rows

        query, scenarios = self._asked(source, sink, scenarios, "scenarios")
        rows = Rows(self.network, scenarios)
        solved = solve_rows(for_rows(query, rows), rows, executor)
        return collected(solved, ProgressCounter(progress, rows.count))

    def max_flow_without(
        self,
        source: Any = None,
        sink: Terminal = None,
        failures: Iterable[Failure] | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> Array:
        """The maximum flow after each `Failure`: NaN if no flow then meets the lower bounds.

        A scenario costs about what fails in it. The intact network must have a maximum flow.
        `executor` and `progress` are as for `max_flow_values`.

        >>> plan = Plan(Network.from_arrays([0, 0, 1, 2], [1, 2, 3, 3], [4, 2, 3, 5]))
        >>> plan.max_flow_without(0, 3, [Failure(edges=[1]), Failure(vertices=[1])]).tolist()
        [3, 2]
        """
        from flowtype._questions.scenarios.failures import values_after_failures

        query, given = self._asked(source, sink, failures, "failures")
        return values_after_failures(query, given, executor, progress)

    def scenarios(
        self,
        source: Any = None,
        sink: Terminal = None,
        scenarios: CapacityRows | RandomFailures | None = None,
        *,
        demand: Amount | None = None,
        keep_sample: bool = False,
        each: Callable[[Array], object] | None = None,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> Scenarios:
        """The maximum flows of rows of capacities, as for `max_flow_values`, summed up.

        Memory does not grow with the number of scenarios. `each` is given the values of each batch,
        in order. With a `demand`, the result has the chance of that flow or more. For
        `RandomFailures` in place of rows, it also has the expected shortfall and what is to blame.
        `keep_sample` keeps some scenarios for `Scenarios.check`.

        >>> plan = Plan(Network.from_arrays([0, 1], [1, 2], [1, 1]))
        >>> found = plan.scenarios(0, 2, [[4, 2], [0, 9], [7, 8], [3, 3]], demand=3)
        >>> found.count, float(found.mean), found.chance
        (4, 3.0, 0.5)
        """
        from flowtype._questions.scenarios.result import Scenarios

        query, scenarios = self._asked(source, sink, scenarios, "scenarios")
        return Scenarios(query, scenarios, demand, keep_sample, each, executor, progress)

    def availability(
        self,
        source: Any = None,
        sink: Terminal = None,
        failures: RandomFailures | None = None,
        demand: Amount | None = None,
        tolerance: float = 0.01,
        time_limit: float | None = 10,
        progress: Progress | None = None,
    ) -> Availability:
        """The chance that random failures leave less than the demand, between proved bounds.

        Without a `demand`, it is the total of the network's, or else the intact maximum flow. The
        search stops once the upper bound is within the relative `tolerance` of the lower. If that
        would pass `time_limit` seconds, it samples what is still open. `progress(done, total)`
        counts those seconds. Memory does not grow with the time.

        >>> from flowtype import RandomFailures
        >>> plan = Plan(Network.from_arrays([0, 0], [1, 1], [4, 4]))
        >>> plan.availability(0, 1, RandomFailures(edges=1e-10), demand=4)
        <Availability: 20.00 nines, short with chance 1e-20 to 1e-20>
        """
        from flowtype._questions.availability.result import Availability
        from flowtype._questions.scenarios.draws import RandomFailures

        deadline = Deadline.checked(time_limit, progress)
        query, given = self._asked(source, sink, failures, "failures")
        if not isinstance(given, RandomFailures):
            raise InputError(f"failures must be a flowtype.RandomFailures, not {given!r:.60}")
        return Availability(query, given, demand, tolerance, deadline)

    def what_if(
        self, source: Terminal = None, sink: Terminal = None, progress: Progress | None = None
    ) -> WhatIf:
        """For every edge, the maximum flow without it and with it unbounded, in a few solves' time.

        Typings take one pass down their tree, and rerouting a local search for each edge that can
        matter. OR-Tools needs a solve for each of those, as typings do for the edges that lower
        bounds depend on. `progress(done, total)` counts the edges that are taken one by one.

        >>> what_if = Plan(Network.from_arrays([0, 0, 1], [1, 1, 2], [4, 2, 5])).what_if(0, 2)
        >>> what_if.value, what_if.without.tolist(), what_if.unbounded.tolist()
        (5, [2, 4, 0], [5, 5, 6])
        """
        from flowtype._questions.what_if import WhatIf

        return WhatIf(Query(self._planner, source, sink, Job("what_if")), progress)

    def worst(
        self,
        source: Terminal = None,
        sink: Terminal = None,
        k: int = 3,
        fail: Groups = "edges",
        *,
        protect: Iterable[Hashable] = (),
        time_limit: float | None = 60,
        progress: Progress | None = None,
    ) -> Worst:
        """For each number of failures up to k, those that leave the least maximum flow.

        `fail` is "edges", "vertices", an edge attribute whose values are groups of edges, or a
        mapping from names to such groups. `protect` lists those that cannot fail; nor can a named
        terminal.

        Typings take about (k + 1)(k + 2) / 2 solves. Wide networks, groups and lower bounds need a
        search, which stops after `time_limit` seconds and may then leave `proven` false.
        `progress(done, total)` counts those seconds.

        >>> plan = Plan(Network.from_arrays([0, 1, 1, 1], [1, 2, 2, 2], [9, 5, 4, 3]))
        >>> worst = plan.worst(0, 2, k=2, protect=[0])
        >>> worst.values.tolist(), worst.failures[2], worst.proven
        ([9, 7, 3], Failure(edges=(1, 2), vertices=()), True)
        """
        from flowtype._questions.worst.result import Worst

        return Worst(Query(self._planner, source, sink), k, fail, protect, time_limit, progress)

    def upgrade(
        self,
        source: Terminal = None,
        sink: Terminal = None,
        demand: Amount | None = None,
        among: Terminal = None,
        unit_cost: ByEdge | None = None,
        most: ByEdge | None = None,
        candidates: AnyNetwork | Iterable[NewEdge] | None = None,
        price: ByEdge = "cost",
        survive: int = 0,
        fail: Groups = "edges",
        protect: Iterable[Hashable] = (),
        time_limit: float | None = 60,
        progress: Progress | None = None,
    ) -> Upgrade:
        """The cheapest purchases that meet a demand, even after any `survive` failures.

        Every demand must be served; or else a `demand` must flow between the terminals, or between
        all pairs of the vertices in `among`. An edge with a `unit_cost` can grow, by up to `most`.
        The edges of `candidates` can be built, each at its `price`. Those three are each a number,
        an attribute, an array or a mapping. The candidates are a network, or a list as for
        `Network.with_edges`. The other arguments are as for `worst`.

        A single failure that nothing on offer could cover is set aside. If the intact network or a
        larger set cannot be covered, it raises `InfeasibleError`. The job is NP-hard: at the time
        limit, it returns the best upgrade that it has found. It always works by rerouting.

        >>> plan = Plan(Network.from_arrays([0, 0], [1, 1], [4, 2]))
        >>> found = plan.upgrade(0, 1, demand=5, unit_cost=[10, 3], survive=1)
        >>> found.cost, found.added.tolist(), found.proven
        (19, [1, 3], True)
        """
        from flowtype._questions.upgrade.offer import Offer
        from flowtype._questions.upgrade.requirement import Requirement
        from flowtype._questions.upgrade.result import Upgrade

        deadline = Deadline.checked(time_limit, progress)
        if candidates is not None and is_list(candidates) and not hasattr(candidates, "nodes"):
            candidates = self.network.subnetwork([]).with_edges(candidates)
        candidates = None if candidates is None else as_network(candidates)
        offer = Offer(self.network, unit_cost, most, candidates, price)
        planner = self._planner if candidates is None else Planner(offer.whole, "reroute", None)
        asked = Requirement(planner, (source, sink), demand, among, survive, fail, protect)
        return Upgrade(offer, asked, deadline)

    def all_pairs(self, among: Terminal = None, progress: Progress | None = None) -> Pairs:
        """The maximum flow between every two vertices, or every two of the names in `among`.

        An undirected network takes one local search for each vertex, and linear memory. With
        directions, vertex capacities or zones, pairs are ordered and share their searches. With
        lower bounds each takes a solve. Supplies and demands are ignored.

        >>> ring = Network.from_arrays([0, 1, 2], [1, 2, 0], [4, 2, 1], directed=False)
        >>> pairs = Plan(ring).all_pairs()
        >>> pairs[0, 1], pairs[pairs.weakest], pairs.cut(2, 0).edges.tolist()
        (5, 3, [1, 2])
        """
        from flowtype._questions.pairs.result import Pairs

        return Pairs(self._planner, among, progress)

    def live(self, source: Terminal = None, sink: Terminal = None) -> Live:
        """A solve that stays open for edits. The plan and its network do not change.

        Under `auto`, a narrow planar network gets a balanced tree, so an edit joins O(log n)
        typings. A wide one is rerouted round each edit.

        >>> live = Plan(Network.from_arrays([0, 1], [1, 2], [4, 2])).live(0, 2)
        >>> live.set_capacity(1, 9)
        >>> live.value, live.cut.tolist()
        (4, [0])
        """
        from flowtype._questions.live import Live

        return Live(Query(self._planner, source, sink, Job("edits", _USUAL_EDITS)))

    def _asked(self, source: Any, sink: Terminal, given: Any, noun: str) -> tuple[Query, Any]:
        """The query and what is given, which comes first if the terminals are left out."""
        if given is None and sink is None:
            source, given = None, source
        if given is None:
            raise InputError(f"give the {noun}: after the source and the sink, or on their own")
        return Query(self._planner, source, sink), given

    def __repr__(self) -> str:
        return f"<Plan: {self.method}, width {self.width}, {self.work:,} steps>"


def max_flow(
    network: AnyNetwork,
    source: Terminal = None,
    sink: Terminal = None,
    method: str = "auto",
    check: bool = False,
    *,
    capacity: Capacity | None = None,
) -> Result:
    """The maximum flow in a `Network` or a networkx graph: `Plan` and `Plan.max_flow` in one call.

    For a graph, `capacity` names the edge attribute or is a function, as in
    `Network.from_networkx`.

    A planar network of n vertices in k layers takes O(n k^2) time, or about O(n^1.5) if that is
    less. Integers and decimals are exact up to 2^62 units of the last decimal place.

    >>> result = max_flow(Network.from_arrays([0, 0, 1, 2], [1, 2, 3, 3], [4, 2, 3, 5]), 0, 3)
    >>> result.value, result.flow.tolist(), result.cut.tolist()
    (5, [3, 2, 3, 2], [1, 2])
    """
    return Plan(as_network(network, capacity), method).max_flow(source, sink, check=check)
