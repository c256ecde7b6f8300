"""Choosing an engine for a job. `Planner.engine_for` has the whole rule."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from flowtype._engines.dual import DualEngine, shared_faces
from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.matrix.peeled import PeeledPlane
from flowtype._engines.matrix.rings import Rings, Splitting
from flowtype._engines.matrix.several import ContractedTerminals, Hubs
from flowtype._engines.ortools import OrToolsEngine
from flowtype._engines.pairwise import PairwiseEngine
from flowtype._engines.protocol import BUDGET_BYTES, BUDGET_SECONDS, Engine, Job
from flowtype._engines.reroute.engine import RerouteEngine
from flowtype._engines.search import are_far_apart
from flowtype._engines.terminals import Terminals
from flowtype._model.errors import InputError, LimitError
from flowtype._model.network import Network
from flowtype._model.wording import setting
from flowtype._solve.auxiliary import AuxiliaryNetwork
from flowtype._solve.regions.survey import Incidence, incidences
from reassemble import Reassembling
from reassemble.internal import Array, Graph, Plane, anatomy_of, embed, simplify

METHODS = ("auto", "ks", "dissection", "table", "reroute", "ortools")
BUDGET = f"the budget of {BUDGET_SECONDS:.0f} s and {BUDGET_BYTES // 2**30} GB"

# Typings are used while they are predicted to take at most this many times as long as rerouting,
# plus these seconds. Their time is known in advance, and rerouting's is only typical.
_FACTOR, _GRACE = 2, 2e-3
# The seconds that planning takes, for any graph and for each edge. Tables try several orders.
_MATRIX_PLANNING, _TABLE_PLANNING = (3e-4, 8e-7), (3e-4, 2.4e-6)
# Seconds for each edge of a wide plane graph, with planning. Rerouting takes longer for each edge
# across the graph's breadth.
_DISSECTING, _REROUTING_ACROSS = 1.3e-6, 3.5e-9
_FEW_EDGES, _SPARSE = 500, 1.45  # the second is in edges for each vertex
_REMEMBERED = 8  # engines that were made for particular terminals or jobs
_PRECISE_SECONDS = 1.0  # pairs of terminals may take this long over numbers past 64 bits

_ANY_PAIR = Terminals.of([0], [1])  # an engine for one source and one sink serves any two vertices


class Planner:
    """Plans each engine when it is first needed. A named method is planned at once."""

    __slots__ = ("__dict__", "auxiliary", "network")  # all else is topology, and may be shared

    def __init__(self, network: Network, method: str, reassembling: Reassembling | None) -> None:
        if not isinstance(method, str) or method not in METHODS:
            raise InputError(f"the method {method!r} is unknown; choose from {', '.join(METHODS)}")
        self.network, self.auxiliary, self.method = network, AuxiliaryNetwork(network), method
        self.reassembling = reassembling
        self.has_crossing = False  # whether some part is already known not to be planar
        self._made: dict[object, Engine | None] = {}
        self._given = None if reassembling is None else self._follow(reassembling)
        if method != "auto":
            _ = self.engine

    def for_amounts(self, network: Network) -> "Planner":
        """A planner for this topology with other amounts. Mostly, the two share their plans."""
        other = Planner.__new__(Planner)
        other.network, other.auxiliary = network, AuxiliaryNetwork(network)
        same_bounds = (network.lower is None) == (self.network.lower is None)
        if not same_bounds or not np.array_equal(other.auxiliary.limited, self.auxiliary.limited):
            return Planner(network, self.method, self.reassembling)
        other.__dict__ = self.__dict__
        other.auxiliary.share_graph(self.auxiliary)
        return other

    @property
    def reroutes(self) -> bool:
        """Whether local searches may serve, as no other method was asked for."""
        return self.method in ("auto", "reroute") and self.reassembling is None

    @property
    def graph(self) -> Graph:
        return self.auxiliary.graph

    @cached_property
    def incidences(self) -> list[Incidence]:
        """Each vertex's edges, for the searches that choose a region."""
        return incidences(self.network)

    @cached_property
    def rerouting(self) -> RerouteEngine:
        return RerouteEngine(self.graph)

    @cached_property
    def engine(self) -> Engine:
        """One for a maximum flow between any two vertices. Some pairs may have a cheaper one."""
        if self._given is not None or self.method != "auto":
            return self._given or self._named(_ANY_PAIR)
        if not self.planar:
            return self.rerouting
        if len(self.auxiliary.limited):
            return self._by_price(_ANY_PAIR, Job())
        matrix = self.matrix("auto")
        return matrix if matrix and matrix.price.affordable else self.rerouting

    def engine_for(self, ends: Terminals, job: Job) -> Engine:
        """A named method does every job. Otherwise:

        1. The maximum flow of a planar network of few layers, with one source, one sink and no
           vertex limits, comes from KS typings if they fit the budget.
        2. With more layers, it comes from the cheapest of the dual, dissection and rerouting.
        3. Without a plane, or with more terminals, one flow is always quickest by rerouting.
        4. Any other job goes to the cheapest typings, if they are about as quick as rerouting.
        """
        if job.kind == "solve" and ends.is_pair:
            return self._for_wide_plane(ends) if self._is_wide_plane else self.engine
        if self._given is not None or self.method != "auto":
            return self._given or self._named(ends)
        return self.rerouting if job.kind == "solve" else self._by_price(ends, job)

    def _by_price(self, ends: Terminals, job: Job) -> Engine:
        if job.kind in ("what_if", "edits"):
            # A flow across a plane, or along a long network, fills it and leaves no short detours.
            is_long = are_far_apart(self.graph, ends.sources, ends.sinks)
            job = replace(job, far_reaching=is_long or (ends.named and self.planar))
        allowed = _FACTOR * self.rerouting.seconds(job) + _GRACE
        return self._cheapest_typings(ends, job, allowed) or self.rerouting

    @cached_property
    def _is_wide_plane(self) -> bool:
        """Whether the choice is `auto`'s, and the graph is plane but has too many layers for KS."""
        is_free = self._given is None and self.method == "auto" and not len(self.auxiliary.limited)
        return is_free and self.planar and self._peeled.method != "ks"

    def _for_wide_plane(self, ends: Terminals) -> Engine:
        plane = self._peeled.plane
        if self.network.lower is None and len(shared_faces(plane, *ends.pair())):
            return DualEngine(plane)
        breadth = min(math.sqrt(plane.m), plane.m / (3 * self._peeled.layers.k))
        rerouted = self.rerouting.price.seconds + _REROUTING_ACROSS * breadth * plane.m
        return self.rerouting if rerouted < _DISSECTING * plane.m else self.engine

    @property
    def planar(self) -> bool:
        """Whether the user's own graph is planar. Splitting limited vertices may cross edges."""
        return self._unsplit_plane is not None

    @cached_property
    def for_any_terminals(self) -> Engine:
        """An engine that takes any terminals with any limits, as lower bounds call for."""
        if self._given is not None or self.method in ("table", "reroute", "ortools"):
            return self.engine
        matrix = self.matrix(self.method)
        pairs = None if matrix is None else PairwiseEngine(matrix, self._bound_solves(1, 1))
        if self.method != "auto":
            return _within_budget(pairs, self.method)
        return pairs if pairs and pairs.price.seconds < _PRECISE_SECONDS else self.rerouting

    def typings_for(self, ends: Terminals) -> Engine | None:
        """The cheapest typings within the budget, however quick rerouting would be."""
        if self.method != "auto":
            return (
                self._named(ends)
                if len(ends.sources) and len(ends.sinks)
                else self.for_any_terminals
            )
        return self._cheapest_typings(ends, Job(), BUDGET_SECONDS)

    def all_typings(self, ends: Terminals, seconds: float) -> Iterator[Engine]:
        """Matrices, then tables whose pass takes about these seconds at most. Planned lazily."""
        if matrices := self._plane_typings(ends, "auto"):
            yield matrices
        if tables := self._table(min(seconds, BUDGET_SECONDS)):
            yield tables

    def notes(self, ends: Terminals, job: Job, engine: Engine) -> tuple[str, ...]:
        rerouted = self.method == "auto" and job.kind == "solve" and engine.method == "reroute"
        plain = rerouted and ends.is_pair and not len(self.auxiliary.limited)
        if plain and self.planar and not self._is_wide_plane:
            return (f"this network is too large for typings within {BUDGET}, so it was rerouted",)
        return ()

    def matrix(self, method: str) -> Engine | None:
        """Matrix typings for one source and one sink; None if the split graph is not planar."""
        plane = self._split_plane
        if plane is None:
            return None
        if method == "auto":
            return self._remembered(method, partial(MatrixEngine.for_peeled, self._peeled))
        return self._remembered(method, partial(MatrixEngine.for_plane, plane, method))

    def _named(self, ends: Terminals) -> Engine:
        if self.method == "ortools":
            return OrToolsEngine(self.graph)
        if self.method == "reroute":
            return self.rerouting
        if self.method == "table":
            return _within_budget(self._table(BUDGET_SECONDS), "table")
        if self._split_plane is None and not self._takes_rings(ends):
            cause = ""
            if self.planar:
                cause = "with vertex capacities and also lower bounds or several terminals, "
            raise InputError(
                f"the method {self.method} needs a planar network, and {cause}this one is not; "
                f"use {setting('method', 'auto')}"
            )
        return _within_budget(self._plane_typings(ends, self.method), self.method)

    def _cheapest_typings(self, ends: Terminals, job: Job, allowed: float) -> Engine | None:
        """Planning is part of the price, so typings that could not win are not even planned."""
        order = "dissection" if job.kind == "edits" else "auto"  # edits need a shallow tree
        # Several terminals or vertex limits make a second graph, which is planned too.
        twice = 1 + (not ends.is_pair or len(self.auxiliary.limited) > 0)
        matrix_planning = twice * _MATRIX_PLANNING[0], twice * _MATRIX_PLANNING[1]
        candidates: list[tuple[tuple[float, float], Callable[[], Engine | None]]] = [
            (matrix_planning, partial(self._plane_typings, ends, order)),
            (_TABLE_PLANNING, partial(self._table, allowed)),
        ]
        best = None
        for (fixed, per_edge), plan in candidates:
            planning = fixed + per_edge * self.graph.m
            # Once some typings serve, others are worth a look only if they could save a good deal.
            if (planning if best is None else 3 * planning + _GRACE) >= allowed:
                continue
            seconds = math.inf if (engine := plan()) is None else planning + engine.seconds(job)
            if engine and engine.price.affordable and seconds < allowed:
                best, allowed = engine, seconds
            elif engine and best is None:
                allowed -= planning  # it was planned in vain
        return best

    def _plane_typings(self, ends: Terminals, method: str) -> Engine | None:
        if self._split_plane is None:
            if not self._takes_rings(ends):
                return None
            return self._remembered(
                ("rings", method), partial(Rings.around, self._splitting, method)
            )
        matrix = self.matrix(method)
        if matrix is None or ends.is_pair:
            return matrix
        if not len(ends.sources) or not len(ends.sinks):
            return PairwiseEngine(matrix, self._bound_solves(1, 1))

        def for_several(ends: Terminals) -> Engine:
            if ends.is_pair:
                return matrix
            solves = self._bound_solves(len(ends.sources), len(ends.sinks))
            return Hubs.attach(self.graph, ends, method) or PairwiseEngine(matrix, solves)

        tied = ends.named and self.network.lower is None
        return self._remembered(
            (method, tied, ends.sources.tobytes(), ends.sinks.tobytes()),
            partial(ContractedTerminals, self.graph, ends, for_several)
            if tied
            else partial(for_several, ends),
        )

    def _takes_rings(self, ends: Terminals) -> bool:
        limited = len(self.auxiliary.limited) > 0
        return limited and ends.is_pair and self.network.lower is None and self.planar

    def _bound_solves(self, sources: int, sinks: int) -> int:
        """Meeting lower bounds takes two more rounds of pairs, with their ends as terminals."""
        extra = 0 if self.network.lower is None else int(np.count_nonzero(self.network.lower))
        return (sources + extra) * (sinks + extra) * (3 if extra else 1)

    def _table(self, seconds: float) -> Engine | None:
        from flowtype._engines.table.engine import TableEngine

        # Prices within a factor of four share a search, so that like jobs plan only once.
        seconds = min(4.0 ** math.ceil(math.log(seconds, 4)), BUDGET_SECONDS)
        return self._remembered(seconds, partial(TableEngine.by_elimination, self.graph, seconds))

    def _remembered(self, key: object, make: Callable[[], Engine | None]) -> Engine | None:
        made = self._made
        engine = made[key] if key in made else make()
        # Replaced, never changed, as other threads may be reading it. The latest goes last.
        others = [item for item in self._made.items() if item[0] != key]
        self._made = dict([*others, (key, engine)][-_REMEMBERED:])
        return engine

    def _follow(self, tree: Reassembling) -> Engine:
        from flowtype._engines.table.engine import TableEngine

        if not isinstance(tree, Reassembling):
            raise InputError(f"expected a reassemble.Reassembling, not {type(tree).__name__}")
        if self.method not in ("auto", "table"):
            raise InputError(f"a reassembling is solved by the method table, not {self.method}")
        if len(self.auxiliary.limited):
            raise InputError(
                "a reassembling cannot be followed with vertex capacities; leave it out"
            )
        home, leaves = tree.home, anatomy_of(tree).leaf_of_dart
        fits = home.max(initial=-1) + 1 == self.graph.n
        if not fits or not (leaves is None or np.array_equal(home[leaves], self.graph.tail)):
            raise InputError("the reassembling is of another graph; make it from this network")
        engine = TableEngine.by_reassembling(self.graph, tree.merges, home, leaves)
        followed = _within_budget(engine, "table")
        followed.shape = tree
        return followed

    @cached_property
    def _unsplit(self) -> tuple[Graph, Array]:
        """The simple graph with no vertex split, and its dart for each edge."""
        if not len(self.auxiliary.limited):
            return self.graph, self.auxiliary.forward
        return simplify(self.network.n_vertices, self.network.tails, self.network.heads)

    @cached_property
    def _unsplit_plane(self) -> Plane | None:
        if self.has_crossing or self._has_crossing_in_core():
            return None
        return embed(self._unsplit[0], self.network.positions)

    def _has_crossing_in_core(self) -> bool:
        """Most real networks have a small core, which shows that sooner. Rerouting needs it too."""
        if len(self.auxiliary.limited) or not _FEW_EDGES < self.graph.m < _SPARSE * self.graph.n:
            return False
        core = self.rerouting.core
        return 2 * len(core.vertex) < self.graph.n and not core.is_planar()

    @cached_property
    def _split_plane(self) -> Plane | None:
        return embed(self.graph) if len(self.auxiliary.limited) else self._unsplit_plane

    @cached_property
    def _peeled(self) -> PeeledPlane:
        assert self._split_plane is not None
        return PeeledPlane.of(self._split_plane, "auto")

    @cached_property
    def _splitting(self) -> Splitting:
        assert self._unsplit_plane is not None
        auxiliary, m, plain = self.auxiliary, self.network.n_edges, self._unsplit[1]
        darts = np.full(2 * self._unsplit_plane.m, -1, np.int32)
        for way, split in enumerate((auxiliary.forward[:m], auxiliary.backward[:m])):
            darts[plain[split >= 0] ^ way] = split[split >= 0]
        return Splitting(
            self.graph, self._unsplit_plane, auxiliary.limited, auxiliary.forward[m:], darts
        )


def _within_budget(engine: Engine | None, method: str) -> Engine:
    if engine is not None and engine.price.affordable:
        return engine
    need = "far more than"
    if engine is not None:
        need = f"about {engine.price.seconds:,.0f} s and {engine.price.memory / 2**30:.1f} GB, past"
    raise LimitError(
        f"the network is too wide for the method {method}: it would take {need} {BUDGET}; "
        f"use {setting('method', 'auto')}"
    )
