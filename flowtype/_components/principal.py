"""From a network with ports to its principal typing."""

from collections.abc import Hashable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from flowtype._components.component import Component, evident_ports
from flowtype._components.intervals import FINE, Intervals, subset_sums, tolerance_for, too_uneven
from flowtype._components.ports import PortNames, Ports, several
from flowtype._components.typing import Typing
from flowtype._engines.darts import surplus
from flowtype._engines.ortools import OrToolsEngine
from flowtype._engines.pairwise import PairwiseEngine
from flowtype._engines.protocol import BUDGET_SECONDS, Engine
from flowtype._engines.reroute.engine import RerouteEngine
from flowtype._engines.search import reached
from flowtype._model.errors import InputError, LimitError
from flowtype._model.network import Network, as_network, names_of
from flowtype._model.numbers.amounts import INF
from flowtype._model.numbers.scale import Scale, fit_scale
from flowtype._model.progress import Progress
from flowtype._solve.auxiliary import AuxiliaryNetwork
from flowtype._solve.bounds import ScaledProblem, diagnosis, in_units, meet_bounds, require_open
from flowtype._solve.planner import BUDGET, Planner
from flowtype._solve.precise import solve_precisely
from reassemble.internal import Array, NetworkxGraph

if TYPE_CHECKING:
    from flowtype._components.cuts import Cuts

_QUICK_SECONDS = 0.2  # a table this cheap is not worth comparing with another plan


def principal_typing(
    network: Network | NetworkxGraph,
    inputs: PortNames | None = None,
    outputs: PortNames | None = None,
    method: str = "auto",
    progress: Progress | None = None,
) -> Typing:
    """The tightest intervals that describe which flows a component can carry at its ports.

    Flow may enter at an input and leave at an output in any amount that the edges allow. There may
    be 20 ports. Raises `InfeasibleError` if no flow meets the lower bounds.

    Args:
        network: a `Network`, or a networkx graph.
        inputs, outputs: a vertex's name, or a list of names. They name the typing's ports.
            Without both, the ports are the network's sources and sinks, or else the vertices with
            no edge in and those with no edge out.
        method: `table` makes one pass, in time n 2^(width + ports) at worst. `ks`, `dissection`
            and `ortools` solve for one subset of ports at a time, and call `progress(done, total)`.
            `auto` takes the cheapest typings, and `ortools` only past 60 s or 4 GB.

    >>> network = Network.from_arrays([0, 1, 2], [2, 2, 3], [5, 4, 6], lower=[1, 0, 0])
    >>> print(principal_typing(network, inputs=[0, 1], outputs=[3]))
    Typing: inputs 0, 1; output 3
      low  high  inflow minus outflow at
        1     5  0
        0     4  1
       -6    -1  3
        1     6  0, 1
       -4     0  0, 3
       -5    -1  1, 3
        0     0  0, 1, 3
    """
    network = as_network(network)
    if inputs is None and outputs is None:
        inputs, outputs = evident_ports(network)
    inputs, outputs = (
        [] if given is None else several(given, names_of(network)) for given in (inputs, outputs)
    )
    vertices = _vertices(network, inputs + outputs)
    ports = Ports(*([_plain(name) for name in names] for names in (inputs, outputs)))
    typer = _Typer(network, vertices, len(inputs), method, progress)
    intervals = typer.intervals()
    notes = []
    if network.supplies is not None:
        notes.append("supplies and demands do not count in a typing: flow ends only at its ports")
    if typer.method == "ortools" != method:
        notes.append(
            f"with these ports the network is too wide for typings within {BUDGET}, "
            "so OR-Tools solved it"
        )
    return Typing(ports, intervals, Component(network, tuple(vertices)), typer.method, notes)


def _plain(name: Any) -> Hashable:
    return name.item() if isinstance(name, np.generic) else name


def _vertices(network: Network, names: list[Any]) -> list[int]:
    vertices: dict[int, None] = {}
    for name in names:
        if (v := network.vertex(name)) in vertices:
            raise InputError(
                f"{network.describe_vertex(v)} is named as a port twice; "
                "give each input and each output a vertex of its own"
            )
        vertices[v] = None
    return list(vertices)


class _Typer:
    """Flow enters an input's vertex before its limit, and leaves an output's after it."""

    def __init__(
        self,
        network: Network,
        vertices: list[int],
        inputs: int,
        method: str,
        progress: Progress | None,
    ) -> None:
        self.network, self.asked, self.progress = network, method, progress
        self.auxiliary = AuxiliaryNetwork(network).between(
            vertices[:inputs], vertices[inputs:], False
        )
        self.graph, self.ends = self.auxiliary.graph, self.auxiliary.ends
        require_open(self.auxiliary, network.lower)
        self.vertices = np.concatenate([self.ends.sources, self.ends.sinks])
        self.is_input = np.arange(len(vertices)) < inputs
        self.amounts = self.auxiliary.limits(network.capacities)
        self.cuts = self._choose()
        self.method = self.cuts.method

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.network, self.asked, None)

    def intervals(self) -> Intervals:
        unlimited = self._unlimited()
        lower = self.network.lower

        def largest(high: Array) -> int:
            return int(np.abs(high[~unlimited]).max())

        scale, found = fit_scale(self.amounts, partial(self._highs, unlimited), largest, lower)
        size = largest(found)
        if scale.rounded:
            size = max(size, 0 if lower is None else int(scale.units(lower).sum()))
            bits = 1 << np.arange(len(self.vertices))
            throughputs = np.maximum(found[bits], found[~bits])
            limits = scale.units(self.amounts, up=True)
            if all(np.any((units > 0) & (units < FINE)) for units in (throughputs, limits)):
                raise too_uneven()
            if lower is not None and np.any((lower > 0) & (scale.units(lower) < FINE)):
                # Rounding may have hidden a bound that cannot be met; this then raises.
                solve_precisely(self.auxiliary, self.planner.for_any_terminals, self.amounts, lower)
        return Intervals.of(found, scale.unit, tolerance_for(scale, size * scale.unit))

    def _choose(self) -> "Cuts":
        from flowtype._components.cuts import BySubset, OpenTable

        def by_subset(engine: Engine) -> BySubset:
            return BySubset(engine, self.graph, self.vertices, self.progress)

        ways: list[Cuts] = []
        if self.asked in ("auto", "table") and (table := OpenTable.plan(self.graph, self.vertices)):
            if table.seconds < _QUICK_SECONDS:
                return table
            ways.append(table)
        if self.asked == "reroute":
            return by_subset(RerouteEngine(self.graph))
        if self.asked not in ("table", "ortools") and (matrix := self.planner.matrix(self.asked)):
            pairs = len(self.ends.sources) * len(self.ends.sinks) / 4  # in a subset, on average
            ways.append(by_subset(PairwiseEngine(matrix, max(1, round(pairs)))))
        if ways := [way for way in ways if way.seconds <= BUDGET_SECONDS]:
            return min(ways, key=lambda way: way.seconds)
        if self.asked not in ("auto", "ortools"):
            raise LimitError(
                f"with these ports the network is too wide for the method {self.asked} within "
                f"{BUDGET}; use the method auto, or fewer ports"
            )
        return by_subset(OrToolsEngine(self.graph))

    def _unlimited(self) -> Array:
        """By subset: whether a path without a limit runs from an input in it to an output not."""
        subsets = np.arange(1 << len(self.vertices))
        unlimited = np.zeros(len(subsets), bool)
        usable = self.auxiliary.unlimited(self.amounts)
        for port in range(len(self.ends.sources) if usable.any() else 0):
            met = reached(self.graph, usable, self.vertices[port : port + 1])[self.vertices]
            outputs = int((1 << np.flatnonzero(met & ~self.is_input)).sum())
            unlimited |= (subsets >> port & 1 > 0) & (~subsets & outputs > 0)
        return unlimited

    def _highs(self, unlimited: Array, scale: Scale) -> Array | None:
        """By subset: the most inflow, in units. None if the numbers outgrow the scale."""
        units = in_units(self.auxiliary, self.amounts, self.network.lower, scale, outward=True)
        if units is None:
            return None
        capacity, inflow, forced = units.capacity, np.zeros(len(self.vertices), np.int64), 0
        if units.least is not None:
            (capacity, inflow), forced = self._start(units), int(units.least.sum())
        room = np.where(self.is_input[:, None] == [True, False], abs(inflow[:, None]), INF)
        cuts = self.cuts.find(capacity, room, unlimited)
        # A saturated capacity has not been lessened by the flow that it carries already.
        if cuts[~unlimited].max() >= INF - 1 - 2 * forced:
            return None
        return np.where(unlimited, INF, cuts + subset_sums([(0, x) for x in inflow.tolist()]))

    def _start(self, units: ScaledProblem) -> tuple[Array, Array]:
        """Meet the lower bounds: what that leaves of each dart, and the inflow at each port."""
        engine = None if self.method == "ortools" else self.planner.typings_for(self.ends)
        if engine is None:
            engine, self.method = OrToolsEngine(self.graph), "ortools"
        if (start := meet_bounds(engine, units)) is None:
            raise diagnosis(self.auxiliary, units)
        assert start.flow is not None
        return start.capacity, -surplus(self.graph, start.flow + units.forced)[self.vertices]
