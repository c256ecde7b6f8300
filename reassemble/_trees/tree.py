"""A reassembling of the caller's graph."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reassemble._errors import ReassembleError
from reassemble._graphs.expansion import Expansion, expand
from reassemble._graphs.given import Given, GraphLike, NetworkxGraph, as_given
from reassemble._graphs.graph import Array, Graph
from reassemble._graphs.layers import Layers, peel
from reassemble._trees.alpha import count_ports
from reassemble._trees.carving import carving_of, merges_of
from reassemble._trees.levels import Layering, edge_levels
from reassemble._trees.merges import checked, without_idle

if TYPE_CHECKING:
    import networkx as nx

Carving = NetworkxGraph | Iterable[tuple[Hashable, Hashable]]


class Step(NamedTuple):
    """A step of KS. It contracts `edge`, a pair of leaves, to make the cluster `node`."""

    kind: str  # "collapse" along an inter-cycle tree, or "merge" along a cycle
    node: int
    edge: tuple[int, int]
    level: int
    ports: int


@dataclass(frozen=True, eq=False)
class Anatomy:
    """What a tree is a tree of, and what its strategy found out on the way."""

    given: Given
    expansion: Expansion | None = None
    peeled: Layers | None = None  # if the strategy needed the layers
    links: Array | None = None  # for KS: the dart that each step contracts

    @property
    def graph(self) -> Graph:
        """The graph of the leaves."""
        return self.expansion.plane if self.expansion else self.given.graph

    @cached_property
    def layers(self) -> Layers | None:
        """None if the graph is not planar."""
        plane = self.expansion.plane if self.expansion else self.given.plane
        return self.peeled or (peel(plane) if plane else None)

    @property
    def leaf_of_dart(self) -> Array | None:
        """The leaf at the tail of each dart of the simple graph; None if no vertex is a ring."""
        if self.expansion is None or self.graph.n == self.given.graph.n:
            return None
        return self.graph.tail[: 2 * self.expansion.edges]


class Reassembling:
    """An order in which to put a graph together: a binary tree whose leaves are 0..n-1.

    Call the class to check a tree of your own and count its alpha, in near-linear time. With
    `expanded`, the tree is one over the leaves that `ks` makes for the same graph.

    Attributes:
        merges: a read-only array of n - 1 pairs of nodes. Pair i makes node n + i.

    >>> import networkx as nx
    >>> Reassembling(nx.cycle_graph(4), [(0, 2), (1, 3), (4, 5)])
    <Reassembling: 4 leaves, alpha = 4>
    """

    def __init__(self, graph: GraphLike, merges: ArrayLike, *, expanded: bool = False) -> None:
        given = as_given(graph)
        expansion = expand(given.require_plane("the expansion")) if expanded else None
        anatomy = Anatomy(given, expansion)
        self._assemble(anatomy, checked(merges, anatomy.graph.n))

    def _assemble(self, anatomy: Anatomy, merges: Array) -> "Reassembling":
        self._anatomy, self._graph = anatomy, anatomy.graph
        self.merges = _read_only(merges)
        return self

    @classmethod
    def from_carving(cls, graph: GraphLike, carving: Carving) -> "Reassembling":
        """Root a carving, a networkx tree or a list of its branches. Its width is the alpha.

        The carving's leaves must be the graph's vertices, and its other nodes have degree 3.

        >>> import networkx as nx
        >>> Reassembling.from_carving(nx.path_graph("abc"), [("a", 0), ("b", 0), ("c", 0)]).alpha
        2
        """
        given = as_given(graph)
        return cls(given, merges_of(carving, given.names))

    @property
    def n_leaves(self) -> int:
        return self._graph.n

    @property
    def expanded(self) -> bool:
        """Whether some vertex became a ring of leaves. If not, leaf i is vertex i."""
        return self._graph.n > self._anatomy.given.graph.n

    @cached_property
    def home(self) -> Array:
        """By leaf: the position, in the graph's own order, of the vertex that it stands for."""
        expansion = self._anatomy.expansion
        return _read_only(expansion.home if expansion else np.arange(self.n_leaves, dtype=np.int32))

    @property
    def leaves(self) -> Sequence[Hashable]:
        """By leaf: the name of the vertex that it stands for."""
        names = self._anatomy.given.names
        return [names[v] for v in self.home.tolist()]

    @property
    def edges(self) -> Array:
        """The edges that alpha counts, as pairs of leaves."""
        return _read_only(self._graph.tail.reshape(-1, 2))

    @cached_property
    def ports(self) -> Array:
        """By node: how many edges leave its cluster."""
        return _read_only(count_ports(self._graph, self.merges))

    @property
    def alpha(self) -> int:
        """The most edges that leave any cluster, single leaves included."""
        return int(self.ports.max(initial=0))

    @property
    def k(self) -> int | None:
        """The edge outerplanarity of the leaves' graph; None if it is not planar."""
        layers = self._anatomy.layers
        return layers.k if layers else None

    @cached_property
    def layers(self) -> Layering | None:
        """The layers of the leaves' graph, by leaf number; None if it is not planar."""
        layers = self._anatomy.layers
        return Layering(layers, range(self.n_leaves)) if layers else None

    @property
    def steps(self) -> list[Step]:
        """KS's collapses and merges, in linear time. Later merges only join separate pieces.

        >>> import reassemble
        >>> {step.kind for step in reassemble.ks(reassemble.grid(1, 4)).steps}
        {'collapse'}
        """
        links, layers = self._anatomy.links, self._anatomy.peeled
        if links is None or layers is None:
            raise ReassembleError("only a tree made by KS has collapses and merges")
        levels, on_cycle = (by_edge[links >> 1] for by_edge in edge_levels(layers))
        ends = self._graph.tail[links], self._graph.tail[links ^ 1]
        rows = np.column_stack([on_cycle, *ends, levels]).tolist()
        return [
            Step("merge" if merge else "collapse", node, (u, v), level, int(self.ports[node]))
            for node, (merge, u, v, level) in enumerate(rows, self.n_leaves)
        ]

    def cluster(self, node: int) -> list[int]:
        """The leaves under a node, from left to right, in time linear in their number."""
        n = self.n_leaves
        if not isinstance(node, Integral) or not 0 <= node < 2 * n - 1:
            raise ReassembleError(f"the nodes are 0 to {2 * n - 2}; there is no {node!r}")
        leaves, stack = [], [int(node)]
        while stack:
            node = stack.pop()
            if node < n:
                leaves.append(node)
            else:
                stack += self.merges[node - n, ::-1].tolist()
        return leaves

    def to_carving(self) -> "nx.Graph":
        """The carving, whose width is alpha, as a networkx tree. Linear time.

        Its leaves are the vertices, or if `expanded` the leaves' numbers. Node i is `("node", i)`.

        >>> import networkx as nx
        >>> list(Reassembling(nx.path_graph("abc"), [(0, 1), (3, 2)]).to_carving()["c"])
        [('node', 3)]
        """
        return carving_of(
            self.merges, range(self.n_leaves) if self.expanded else self._anatomy.given.names
        )

    def without_idle_merges(self) -> "Reassembling":
        """A tree of no greater alpha in which every merge joins an edge, in O(m alpha) time.

        Separate pieces cannot be joined by an edge; their merges come last.

        >>> import networkx as nx
        >>> Reassembling(nx.cycle_graph(4), [(0, 2), (1, 3), (4, 5)]).without_idle_merges().alpha
        2
        """
        anatomy = self._anatomy
        if anatomy.links is not None:  # KS makes none, and keeps its steps
            return self
        merges = without_idle(self._graph, self.merges)
        if np.array_equal(merges, self.merges):
            return self
        return trusted_tree(anatomy.given, merges, anatomy.expansion, anatomy.peeled)

    def __repr__(self) -> str:
        return f"<Reassembling: {self.n_leaves} leaves, alpha = {self.alpha}>"


def anatomy_of(tree: Reassembling) -> Anatomy:
    """For the solver and the pictures, which need more of a tree than its users do."""
    return tree._anatomy


def trusted_tree(
    given: Given,
    merges: Array,
    expansion: Expansion | None = None,
    layers: Layers | None = None,
    links: Array | None = None,
) -> Reassembling:
    """A tree of our own making, which needs no check."""
    anatomy = Anatomy(given, expansion, layers, links)
    return Reassembling.__new__(Reassembling)._assemble(anatomy, merges)


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view
