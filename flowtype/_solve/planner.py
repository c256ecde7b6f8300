"""Choosing an engine: the cheapest typings that the budget allows, and else OR-Tools."""

from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from flowtype._engines.matrix import Hubs, MatrixEngine, Pairs, Ties
from flowtype._engines.ortools import OrToolsEngine
from flowtype._engines.protocol import BUDGET_BYTES, BUDGET_SECONDS, Engine, Terminals
from flowtype._model.errors import InputError, LimitError
from flowtype._model.network import Network
from flowtype._solve.skeleton import Skeleton
from reassemble.internal import Array, Plane, anatomy_of, embed, simplify

if TYPE_CHECKING:
    from reassemble import Reassembling

METHODS = ("auto", "ks", "dissection", "table", "ortools")
BUDGET = f"the budget of {BUDGET_SECONDS:.0f} s and {BUDGET_BYTES // 2**30} GB"

Use = Literal["solve", "scenarios", "edits"]

_REMEMBERED = 4  # engines made for particular terminals
# Past these corners or edges, a table's lanes leave the cache. Within them, a scenario takes about
# this many times less than a solve with its flow.
_LANE_WIDTH, _LANE_EDGES, _LANE_GAIN = 16, 50_000, 32


class Planner:
    """`engine` serves one source and one sink. Other uses may be better served by another."""

    def __init__(self, network: Network, method: str, reassembling: "Reassembling | None") -> None:
        if not isinstance(method, str) or method not in METHODS:
            raise InputError(f"the method {method!r} is unknown; choose from {', '.join(METHODS)}")
        self.network, self.skeleton, self.method = network, Skeleton(network), method
        self.graph, self.reassembling = self.skeleton.graph, reassembling
        self._made: dict[tuple[str, bytes, bytes], Engine] = {}
        self.engine = self._first_choice() if reassembling is None else self._follow(reassembling)

    @cached_property
    def planar(self) -> bool:
        """Of the user's own graph: splitting its limited vertices may cross edges."""
        network = self.network
        if self._plane is not None or not len(self.skeleton.limited):
            return self._plane is not None
        graph, _ = simplify(network.n_vertices, network.tails, network.heads)
        return embed(graph, network.positions) is not None

    @cached_property
    def general(self) -> Engine:
        """An engine that takes any terminals."""
        return self._table or OrToolsEngine(self.graph)

    def engine_for(self, ends: Terminals, use: Use) -> Engine:
        matrix = self.engine
        if not isinstance(matrix, MatrixEngine):
            return matrix
        if self.method == "auto" and use == "scenarios" and self._lanes_pay(matrix):
            return self.general
        if self.method == "auto" and use == "edits":
            matrix = self._balanced or matrix
        if len(ends.sources) == len(ends.sinks) == 1:
            return matrix
        key = (matrix.method, ends.sources.tobytes(), ends.sinks.tobytes())
        if (engine := self._made.get(key)) is None:
            engine = self._for_several(matrix, ends)
            # Replaced, never changed, as other threads may be reading it.
            self._made = dict([*self._made.items(), (key, engine)][-_REMEMBERED:])
        return engine

    def notes(self, engine: Engine) -> tuple[str, ...]:
        if engine.method != "ortools" or self.method == "ortools":
            return ()
        cause = "this network is"
        if engine is not self.engine:
            cause = "with these terminals the network is"
        elif len(self.skeleton.limited) and self.planar:
            cause = "with its vertex capacities this network is"
        return (f"{cause} too wide for typings within {BUDGET}, so OR-Tools solved it",)

    def shape(self, engine: Engine) -> "MatrixEngine | Reassembling | None":
        """What knows k and alpha, if the engine works on a reassembling."""
        while isinstance(engine, Hubs | Pairs | Ties):
            engine = engine.inner
        return engine if isinstance(engine, MatrixEngine) else self.reassembling

    def _first_choice(self) -> Engine:
        if self.method == "ortools":
            return OrToolsEngine(self.graph)
        if self.method == "table":
            return _within_budget(self._any_table, "table")
        if self._plane is None and self.method != "auto":
            cause = "once its limited vertices are split, " if self.planar else ""
            raise InputError(
                f"the method {self.method} needs a planar network, and {cause}this one is not; "
                "use auto or table"
            )
        matrix = MatrixEngine.for_plane(self._plane, self.method) if self._plane else None
        if self.method != "auto":
            return _within_budget(matrix, self.method)
        return matrix if matrix and matrix.price.affordable else self.general

    def _follow(self, tree: "Reassembling") -> Engine:
        from flowtype._engines.table import TableEngine
        from reassemble import Reassembling

        if not isinstance(tree, Reassembling):
            raise InputError(f"expected a reassemble.Reassembling, not {type(tree).__name__}")
        if self.method not in ("auto", "table"):
            raise InputError(f"a reassembling is solved by the method table, not {self.method}")
        if len(self.skeleton.limited):
            raise InputError(
                "a reassembling cannot be followed with vertex capacities; leave it out"
            )
        home, leaves = tree.home, anatomy_of(tree).leaf_of_dart
        fits = home.max(initial=-1) + 1 == self.graph.n
        if not fits or not (leaves is None or np.array_equal(home[leaves], self.graph.tail)):
            raise InputError("the reassembling is of another graph; make it from this network")
        engine = TableEngine.by_reassembling(self.graph, tree.merges, home, leaves)
        return _within_budget(engine, "table")

    def _for_several(self, matrix: MatrixEngine, ends: Terminals) -> Engine:
        def solver(ends: Terminals) -> Engine:
            if len(ends.sources) == len(ends.sinks) == 1:
                return matrix
            method = self.method if matrix is self.engine else matrix.method
            # Meeting the lower bounds takes two more rounds, with their ends as terminals.
            extra = 0 if lower is None else int(np.count_nonzero(lower))
            solves = (len(ends.sources) + extra) * (len(ends.sinks) + extra) * (3 if extra else 1)
            return Hubs.attach(self.graph, ends, method) or Pairs(matrix, solves)

        lower = self.network.lower
        # Lower bounds may force flow into a source, which ties would pass on to its neighbours.
        engine = Ties(self.graph, ends, solver) if lower is None else solver(ends)
        if self.method != "auto":
            return _within_budget(engine, self.method)
        paired = isinstance(engine.inner if isinstance(engine, Ties) else engine, Pairs)
        if paired and self._table and self._table.price.seconds < 10 * engine.price.seconds:
            return self._table  # worth more than its price says: it has what-ifs and edits
        return engine if engine.price.affordable else self.general

    def _lanes_pay(self, matrix: MatrixEngine) -> bool:
        """Tables solve many scenarios in one pass, a lane each."""
        small = matrix.price.width <= _LANE_WIDTH and self.graph.m <= _LANE_EDGES
        if not small or self.network.lower is not None or self._table is None:
            return False
        return self._table.price.seconds < _LANE_GAIN * matrix.price.seconds

    @cached_property
    def _plane(self) -> Plane | None:
        positions: Array | None = None if len(self.skeleton.limited) else self.network.positions
        return embed(self.graph, positions)

    @cached_property
    def _balanced(self) -> MatrixEngine | None:
        """A tree shallow enough for edits, unless the first choice is one."""
        if self._plane is None or self.engine.method == "dissection":
            return None
        engine = MatrixEngine.for_plane(self._plane, "dissection")
        return engine if engine and engine.price.affordable else None

    @cached_property
    def _any_table(self) -> Engine | None:
        from flowtype._engines.table import TableEngine

        return TableEngine.by_elimination(self.graph)

    @property
    def _table(self) -> Engine | None:
        return self._any_table if self._any_table and self._any_table.price.affordable else None


def _within_budget(engine: Engine | None, method: str) -> Engine:
    if engine is not None and engine.price.affordable:
        return engine
    need = "far more than"
    if engine is not None:
        need = f"about {engine.price.seconds:,.0f} s and {engine.price.memory / 2**30:.1f} GB, past"
    raise LimitError(
        f"the network is too wide for the method {method}: it would take {need} {BUDGET}; "
        "use the method auto"
    )
