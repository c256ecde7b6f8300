"""From the caller's graph to flat arrays."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, Protocol

import numpy as np

from reassemble._errors import NotPlanarError, ReassembleError
from reassemble._graphs.graph import Array, Graph, simplify
from reassemble._graphs.plane import Plane, embed

_MAX_SIZE = 50_000_000  # vertices or edges; keeps every dart of the expansion within 32 bits


@dataclass(frozen=True, eq=False)
class Given:
    """A private copy of the caller's graph, with its loops and parallel edges."""

    graph: Graph
    names: Sequence[Hashable]
    positions: Array | None

    @cached_property
    def simple(self) -> tuple[Graph, Array]:
        """The simple graph, and its dart for each given edge."""
        tails, heads = np.ascontiguousarray(self.graph.tail.reshape(-1, 2).T)
        return simplify(self.graph.n, tails, heads)

    @cached_property
    def plane(self) -> Plane | None:
        return embed(self.simple[0], self.positions)

    def require_plane(self, purpose: str) -> Plane:
        if self.plane is None:
            raise NotPlanarError(f"the graph is not planar, and {purpose} needs one that is")
        return self.plane


class EdgeArrays(Protocol):
    """A graph as arrays, such as a `flowtype.Network`. It may have `names` and `positions` too."""

    @property
    def n_vertices(self) -> int: ...
    @property
    def tails(self) -> Array: ...
    @property
    def heads(self) -> Array: ...


class NetworkxGraph(Protocol):
    """Any of networkx's four classes, named without the time that importing them takes."""

    @property
    def nodes(self) -> Iterable[Hashable]: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...
    def __iter__(self) -> Iterator[Hashable]: ...


GraphLike = NetworkxGraph | EdgeArrays | Given


def as_given(graph: Any) -> Given:
    """Check and copy a networkx graph, or anything with `n_vertices`, `tails` and `heads`."""
    if isinstance(graph, Given):
        return graph
    if all(hasattr(graph, name) for name in ("n_vertices", "tails", "heads")):
        return _from_arrays(graph)
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        raise ReassembleError(
            f"expected a networkx graph, a Network or a Drawing, not {type(graph).__name__}"
        )
    number = {node: v for v, node in enumerate(graph)}
    tail = np.fromiter((number[end] for edge in graph.edges() for end in edge), np.int32)
    return Given(Graph(len(number), tail), tuple(number), node_positions(graph))


def node_positions(graph: Any) -> Array | None:
    """The coordinates in a networkx graph's node attributes `pos`, or `x` and `y`."""
    try:
        rows = [
            tuple(data["pos"])[:2] if "pos" in data else (data["x"], data["y"])
            for data in graph.nodes.values()
        ]
        return np.array(rows, np.float64).reshape(len(rows), 2)
    except (KeyError, TypeError, ValueError):
        return None


def whole_numbers(values: Any, complaint: str) -> Array:
    """`values` as an array of integers, of any shape."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise ReassembleError(complaint) from error
    if array.size and array.dtype.kind not in "iu":
        raise ReassembleError(complaint)
    return array


def _from_arrays(graph: Any) -> Given:
    n = graph.n_vertices
    if not isinstance(n, Integral) or not 0 <= int(n) <= _MAX_SIZE:
        raise ReassembleError(f"n_vertices must be a whole number up to {_MAX_SIZE:,}, not {n!r}")
    n = int(n)
    complaint = f"tails and heads must be flat arrays of one length, of vertex numbers below {n}"
    tails, heads = (whole_numbers(ends, complaint) for ends in (graph.tails, graph.heads))
    if tails.ndim != 1 or tails.shape != heads.shape:
        raise ReassembleError(complaint)
    if len(tails) > _MAX_SIZE:
        raise ReassembleError(f"the graph has {len(tails):,} edges; the limit is {_MAX_SIZE:,}")
    tail = np.empty(2 * len(tails), np.int32)
    for side, ends in enumerate((tails, heads)):
        if ends.size and not 0 <= ends.min() <= ends.max() < n:
            raise ReassembleError(complaint)
        tail[side::2] = ends
    names = getattr(graph, "names", range(n))
    return Given(Graph(n, tail), names, _coordinates(getattr(graph, "positions", None), n))


def _coordinates(positions: Any, n: int) -> Array | None:
    complaint = f"positions needs a row (x, y) for each of the {n} vertices"
    try:
        array = None if positions is None else np.array(positions, np.float64)
    except (TypeError, ValueError) as error:
        raise ReassembleError(complaint) from error
    if array is not None and array.shape != (n, 2):
        raise ReassembleError(complaint)
    return array
