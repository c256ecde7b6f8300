"""A network: vertices, edges and their limits, checked once and never changed."""

from __future__ import annotations  # keeps the aliases short in help()

import dataclasses
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from flowtype._model.arrays import (
    coordinates,
    integers,
    passable,
    require_count,
    require_list,
    require_shape,
    require_size,
    two_way_flags,
    vertex_numbers,
)
from flowtype._model.details.details import Details
from flowtype._model.edge_names import Edge, EdgeFinder
from flowtype._model.editing import (
    BY_EDGE,
    BY_VERTEX,
    Changed,
    Fields,
    NewEdge,
    listed_edges,
    part,
    union,
    with_amounts,
)
from flowtype._model.errors import InputError
from flowtype._model.failure import Failure
from flowtype._model.frames import frame_fields, is_exported, to_frames
from flowtype._model.graphs import Capacity, graph_fields, to_graph
from flowtype._model.names import Names
from flowtype._model.numbers.amounts import (
    Amounts,
    as_amounts,
    concatenate,
    exact,
    is_unbounded,
    negated,
    plain_sum,
    replaced,
)
from flowtype._model.numbers.arithmetic import positive
from flowtype._model.numbers.formatting import format_exact
from flowtype._model.series import in_order
from reassemble.internal import Array

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

AnyNetwork: TypeAlias = "Network | nx.Graph"


class Frame(Protocol):
    """A data frame, such as pandas'."""

    @property
    def columns(self) -> Any: ...


class Sparse(Protocol):
    """A matrix of scipy.sparse."""

    def tocoo(self) -> Any: ...


class Network:
    """A flow network. Make one with `flowtype.read`, or a method such as `from_arrays`.

    Vertices and edges are numbered from 0 in the order given, and all arrays are read-only.

    Attributes:
        tails, heads: the vertices at the ends of each edge.
        capacities: each edge's limit; inf for none.
        two_way: whether each edge carries its capacity either way.
        lower: the least that each edge must carry, or None.
        node_capacities: the most that may pass through each vertex, or None.
        supplies, demands: the most that each vertex can give and wants to take, or None.
        through: by vertex, whether flow may pass through it, or None if it may everywhere. Flow
            may still start or end at a vertex that it may not pass, such as a traffic zone.
        positions: x and y of each vertex (NaN where unknown), or None.
        sources, sinks: the terminals that the file or graph declares.
        notes: what a reader assumed, in words for the user.
    """

    _details = Details()

    def __init__(
        self,
        _names: Names,
        tails: Any,
        heads: Any,
        capacities: Any,
        *,
        directed: Any = True,
        positions: Any = None,
        lower: Any = None,
        node_capacities: Any = None,
        supplies: Any = None,
        demands: Any = None,
        through: Any = None,
        sources: Sequence[Hashable] = (),
        sinks: Sequence[Hashable] = (),
        notes: Sequence[str] = (),
        details: Details = _details,
    ) -> None:
        self._names, self._details = _names, details
        self.tails = frozen(vertex_numbers(tails, "tails", self.n_vertices))
        self.heads = frozen(vertex_numbers(heads, "heads", self.n_vertices))
        require_shape(self.heads, self.tails.shape, "heads", "edge")
        self.two_way = frozen(two_way_flags(directed, self.n_edges))
        if not self.n_edges and np.ndim(directed) == 0:
            self._details = dataclasses.replace(details, two_way=not directed)
        self.capacities = self._amounts(capacities, "capacities", "capacity")
        self.lower = self._lower_bounds(lower)
        self.node_capacities = self._node_limits(node_capacities)
        both = self._supplies_and_demands(supplies, demands)
        self.supplies: Array | None = both[0]
        self.demands: Array | None = both[1]
        through = None if through is None else frozen(passable(through, self.n_vertices))
        self.through: Array | None = None if through is None or through.all() else through
        self.positions = (
            None if positions is None else frozen(coordinates(positions, self.n_vertices))
        )
        self.sources, self.sinks, self.notes = tuple(sources), tuple(sinks), tuple(notes)
        require_bounds_in_order(self, self.capacities)

    @classmethod
    def from_arrays(
        cls,
        tails: ArrayLike,
        heads: ArrayLike,
        capacities: Amounts,
        directed: ArrayLike = True,
        positions: ArrayLike | None = None,
        *,
        lower: Amounts | None = None,
        node_capacities: Amounts | None = None,
        n_vertices: int | None = None,
        supplies: Amounts | None = None,
        demands: Amounts | None = None,
        through: ArrayLike | None = None,
    ) -> Network:
        """A network on the vertices 0, 1, 2, ... The arrays are copied, in linear time.

        `directed` is one flag, or one for each edge. `positions` has a row (x, y) for each vertex,
        and saves a planarity test if its drawing has no crossings. `node_capacities`, `supplies`,
        `demands` and `through` have an entry for each vertex. A negative demand is a supply.

        >>> Network.from_arrays([0, 1], [1, 2], [4, 2.5])
        <Network: 3 vertices, 2 directed edges>
        """
        tails, heads = integers(tails, "tails"), integers(heads, "heads")
        if n_vertices is None:
            given = (positions, node_capacities, supplies, demands, through)
            counts = [len(a) for a in given if a is not None and isinstance(a, Sized)]
            counts += [ends.item(ends.argmax()) + 1 for ends in (tails, heads) if ends.size]
            n_vertices = max([0, *counts])
        require_count(n_vertices, "n_vertices")
        require_size(n_vertices, "vertices")
        return cls(
            Names(range(n_vertices)),
            tails,
            heads,
            capacities,
            directed=directed,
            positions=positions,
            lower=lower,
            node_capacities=node_capacities,
            supplies=supplies,
            demands=demands,
            through=through,
        )

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph,
        capacity: Capacity = "capacity",
        *,
        node_capacity: str | None = None,
        supplies: str | None = None,
        demands: str | None = None,
    ) -> Network:
        """A network from any of networkx's four graph classes, in the order of `graph.edges`.

        `capacity` names an edge attribute, and an edge without it is unbounded. It may also be a
        function of `(u, v, attributes)`, which gives None for an edge that carries nothing.
        `node_capacity`, `supplies` and `demands` name node attributes. The edge attribute `lower`
        or `lower_bound` is a lower bound, and the node attributes `pos`, or `x` and `y`, are
        coordinates. A graph from `to_networkx` needs no options, and gives its network back.

        >>> import networkx as nx
        >>> Network.from_networkx(nx.path_graph("abc"))
        <Network: 3 vertices, 2 undirected edges>
        """
        named = {"node_capacities": node_capacity, "supplies": supplies, "demands": demands}
        return cls(**graph_fields(graph, capacity, named))

    @classmethod
    def from_pandas(cls, edges: Frame, nodes: Frame | None = None, **options: object) -> Network:
        """A network from a data frame of edges, and maybe one of vertices, in linear time.

        The columns and the options are those of a CSV file in `flowtype.read`, so names are text.
        An index that has a name counts as a column, and `nodes` may be indexed by vertex.
        The frames of `to_pandas` need no options, and give their network back as it was.

        >>> import pandas as pd
        >>> edges = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "mw": [4, 2.5]})
        >>> nodes = pd.DataFrame({"load": [-5, 1, 3]}, index=["a", "b", "c"])
        >>> Network.from_pandas(edges, nodes, capacity="mw", demands="load").supplies.tolist()
        [5, 0, 0]
        """
        if not options and is_exported(edges, nodes):
            return cls(**frame_fields(edges, nodes))
        from flowtype._formats.objects import from_frames

        return from_frames(edges, nodes, options)

    @classmethod
    def from_pandapower(
        cls, net: Mapping[str, object], nodes: Frame | None = None, **options: object
    ) -> Network:
        """A pandapower network in MW, with its supplies and demands, in linear time.

        docs/fields.md has the rules. The options are those of `flowtype.read`.

        >>> import pandas as pd
        >>> bus = pd.DataFrame({"vn_kv": [110, 20]})
        >>> trafo = pd.DataFrame({"hv_bus": [0], "lv_bus": [1], "sn_mva": [40]})
        >>> Network.from_pandapower({"bus": bus, "trafo": trafo}).edge_names
        ('trafo 0',)
        """
        from flowtype._formats.objects import from_pandapower

        return from_pandapower(net, nodes, options)

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike | Sparse | Frame,
        directed: bool = True,
        positions: ArrayLike | None = None,
        *,
        node_capacities: Amounts | None = None,
        supplies: Amounts | None = None,
        demands: Amounts | None = None,
    ) -> Network:
        """A network in which `matrix[u, v]` is the capacity from u to v, and 0 is no edge.

        The matrix is numpy's, scipy's sparse kind, or a data frame, whose labels name the vertices.
        Edges are numbered row by row, and the diagonal is ignored. For undirected edges it must be
        symmetric or triangular, and each pair is one edge. Time is about linear in its entries.

        >>> Network.from_matrix([[0, 4, 1], [4, 0, 0], [1, 0, 0]], directed=False)
        <Network: 3 vertices, 2 undirected edges>
        """
        from flowtype._formats.objects import matrix_arrays

        return cls(
            *matrix_arrays(matrix, directed),
            directed=directed,
            positions=positions,
            node_capacities=node_capacities,
            supplies=supplies,
            demands=demands,
        )

    def to_networkx(self) -> nx.Graph:
        """The network as the plainest class of networkx that holds it, in linear time.

        Among directed edges, a two-way edge is an arc each way. `from_networkx` gives it all back.

        >>> list(Network.from_arrays([0], [1], [4]).to_networkx().edges(data=True))
        [(0, 1, {'capacity': 4, 'edge': 0})]
        """
        return to_graph(self._fields)

    def to_pandas(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A data frame of the edges and one of the vertices, for `from_pandas`. Linear time.

        >>> Network.from_arrays([0], [1], [4]).to_pandas()[0]
           tail  head  capacity  directed
        0     0     1         4      True
        """
        return to_frames(self._fields)

    def replace(
        self,
        *,
        capacities: Changed | None = None,
        lower: Changed | None = None,
        node_capacities: Changed | None = None,
        supplies: Changed | None = None,
        demands: Changed | None = None,
    ) -> Network:
        """A network with other amounts. Each is a whole array, or a mapping of those that change.

        Like every edit, it costs a few copies of the arrays, and keeps the names, the attributes,
        the coordinates, the zones, the terminals and the unit.

        >>> Network.from_arrays([0, 1], [1, 2], [4, 3]).replace(capacities={"1 -> 2": 9}).capacities
        array([4, 9])
        """
        by_edge = {"capacities": capacities, "lower": lower}
        by_vertex = {"node_capacities": node_capacities, "supplies": supplies, "demands": demands}
        fields = self._fields
        for key, given in (by_edge | by_vertex).items():
            if given is not None:
                find = self.edge if key in by_edge else self.vertex
                fields[key] = with_amounts(fields, key, given, find)
        if capacities is not None:  # they no longer rest on what a reader assumed
            fields["details"] = dataclasses.replace(self._details, remarks=None)
        return Network(**fields)

    def with_edges(
        self, edges: Network | Iterable[NewEdge], directed: bool | None = None
    ) -> Network:
        """A network with more edges, after its own. A name that it does not know is a new vertex.

        An edge is `(tail, head, capacity)`, maybe with a mapping of attributes such as its `name`.
        It is directed if all the network's edges are, unless `directed` says otherwise. The edges
        of a `Network` keep their own directions, and its new vertices all that is known of them.

        >>> Network.from_arrays([0], [1], [4]).with_edges([(1, "port", 3, {"name": "pier"})]).names
        [0, 1, 'port']
        """
        if not isinstance(edges, Network):
            usual = not (self.two_way.any() if self.n_edges else self._details.two_way)
            edges = Network(**listed_edges(edges, usual if directed is None else directed))
        elif directed is not None:
            turned: Fields = edges._fields | {"directed": directed}
            edges = Network(**turned)
        return Network(**union(self._fields, edges._fields))

    def without(self, edges: Iterable[Edge] = (), vertices: Iterable[Hashable] = ()) -> Network:
        """A network without these edges, and without these vertices and their edges.

        The rest keep their order and their names, but move up to fill the gaps.

        >>> Network.from_arrays([0, 1], [1, 2], [4, 3]).without(vertices=[0]).describe_edge(0)
        '1 -> 2'
        """
        gone = Failure(edges, vertices)
        kept = np.ones(self.n_edges, bool), np.ones(self.n_vertices, bool)
        kept[0][[*map(self.edge, gone.edges)]] = kept[1][[*map(self.vertex, gone.vertices)]] = False
        return Network(**part(self._fields, *kept))

    def subnetwork(self, vertices: Iterable[Hashable]) -> Network:
        """A network of these vertices and the edges between them, all in their old order.

        >>> Network.from_arrays([0, 1], [1, 2], [4, 3]).subnetwork([2, 1])
        <Network: 2 vertices, 1 directed edges>
        """
        require_list(vertices, "vertices")
        kept = np.zeros(self.n_vertices, bool)
        kept[[*map(self.vertex, vertices)]] = True
        return Network(**part(self._fields, np.ones(self.n_edges, bool), kept))

    @property
    def _fields(self) -> Fields:
        """The keywords that would make this network again."""
        own = {"_names": self._names, "directed": ~self.two_way, "details": self._details}
        keys = (*BY_EDGE, *BY_VERTEX, "sources", "sinks", "notes")
        return {key: getattr(self, key) for key in keys} | own

    @property
    def n_vertices(self) -> int:
        return len(self._names.ids)

    @property
    def n_edges(self) -> int:
        return len(self.tails)

    @property
    def directed(self) -> bool:
        """Whether any edge is one-way, or there are none."""
        return not (self.n_edges and self.two_way.all())

    @property
    def names(self) -> Sequence[Hashable]:
        """A unique name for each vertex. A label that repeats gives way to `id:7`."""
        return self._names.unique

    @property
    def edge_names(self) -> Sequence[str | None] | None:
        """Each edge's own label or id, which may repeat or be None. None if no edge has one."""
        return self._details.edge_names

    @property
    def unit(self) -> str | None:
        """The unit of the capacities, supplies and demands, such as `MW`, if it is known."""
        return self._details.unit

    def edge_attribute(self, name: Hashable) -> list[Any]:
        """By edge, its value of an attribute of the file or graph, or None. Linear time.

        A file's values are numbers if all of them plainly are, and else text. An edge with several
        values has a list.

        >>> import io, flowtype
        >>> text = "from,to,capacity,km,duct\\na,b,4,1.5,north\\nb,c,2,3,"
        >>> network = flowtype.read(io.StringIO(text))
        >>> network.edge_attribute("km"), network.edge_attribute("duct")
        ([1.5, 3], ['north', None])
        """
        attributes, own = self._details.require("edge", name)
        return attributes.values(own)

    def vertex_attribute(self, name: Hashable) -> list[Any]:
        """By vertex, as `edge_attribute` is by edge.

        >>> import networkx as nx
        >>> Network.from_networkx(nx.karate_club_graph()).vertex_attribute("club")[-1]
        'Officer'
        """
        attributes, own = self._details.require("vertex", name)
        return attributes.values(own)

    def vertex(self, name: Hashable) -> int:
        """The number of the vertex with this name."""
        return self._names.require(name)

    def edge(self, name: Hashable, head: Hashable | None = None) -> int:
        """The position of the edge with this name, or of the edge between two vertices.

        A text may also be a position such as `e7`, or the ends as in `a -> b`.

        >>> Network.from_arrays([0, 1], [1, 2], [4, 3], directed=False).edge(2, 1)
        1
        """
        if head is None:
            return self._edges.one(name)
        u, v = self.vertex(name), self.vertex(head)
        along, back = ((self.tails == a) & (self.heads == b) for a, b in ((u, v), (v, u)))
        way = f"from {self.describe_vertex(u)} to {self.describe_vertex(v)}"
        if not (found := np.flatnonzero(along | (back & self.two_way)).tolist()):
            raise InputError(f"no edge leads {way}" + "; one runs the other way" * bool(back.any()))
        return self._edges.only(found, f"lead {way}")

    def describe_vertex(self, vertex: int | np.integer) -> str:
        """The vertex with this number in words: its name, and its id if its label repeats."""
        return self._names.describe(int(vertex))

    def describe_edge(self, edge: Edge) -> str:
        """An edge in words: `a -> b`, or `a -- b` if it is two-way."""
        return self._edges.describe(self.edge(edge) if isinstance(edge, str) else int(edge))

    @cached_property
    def _edges(self) -> EdgeFinder:
        return EdgeFinder(self._names, self.tails, self.heads, self.two_way, self._details)

    def __repr__(self) -> str:
        two_way = int(self.two_way.sum())
        edges = f"{self.n_edges} {'directed' if self.directed else 'undirected'}"
        if self.directed and two_way:
            edges = f"{self.n_edges - two_way} directed and {two_way} undirected"
        return f"<Network: {self.n_vertices} vertices, {edges} edges>"

    def _amounts(self, values: Any, field: str, noun: str) -> Array:
        """A checked copy of the amounts for a field. In an error, `noun` names one of them."""
        kind, count = ("edge", self.n_edges) if field in BY_EDGE else ("vertex", self.n_vertices)
        describe = self.describe_edge if kind == "edge" else self.describe_vertex
        amounts = as_amounts(
            values,
            lambda i: f"the {noun} of {kind} {describe(i)}",
            lambda array: require_shape(array, (count,), field, kind),
            signed=field == "demands",
        )
        return frozen(amounts)

    def _lower_bounds(self, values: Any) -> Array | None:
        if values is None:
            return None
        lower = self._amounts(values, "lower", "lower bound")
        for wrong, cause in (
            (is_unbounded(lower), "is infinite"),
            ((lower > 0) & self.two_way, "needs a direction; make the edge directed"),
        ):
            if wrong.any():
                edge = self.describe_edge(int(wrong.argmax()))
                raise InputError(f"the lower bound of edge {edge} {cause}")
        return lower if lower.any() else None

    def _node_limits(self, values: Any) -> Array | None:
        if values is None:
            return None
        limits = self._amounts(values, "node_capacities", "capacity")
        return None if is_unbounded(limits).all() else limits

    def _supplies_and_demands(
        self, supplies: Any, demands: Any
    ) -> tuple[Array, Array] | tuple[None, None]:
        """The supplies and the demands, or neither. A negative demand joins the supplies."""
        if supplies is None and demands is None:
            return None, None
        zeros = np.zeros(self.n_vertices, np.int64)
        given = self._amounts(zeros if supplies is None else supplies, "supplies", "supply")
        wanted = self._amounts(zeros if demands is None else demands, "demands", "demand")
        if negative := (wanted < 0).nonzero()[0].tolist():
            pairs = zip(given[negative].tolist(), wanted[negative].tolist(), strict=True)
            given = replaced(given, negative, [plain_sum([a, negated(b)]) for a, b in pairs])
            wanted = positive(wanted)
        return frozen(given), frozen(wanted)


def names_of(network: Network) -> Names:
    """The ids and labels behind `Network.names`."""
    return network._names


def details_of(network: Network) -> Details:
    """What the network keeps of its file or graph. `details/lookup.py` is the way to read it."""
    return network._details


def edge_finder(network: Network) -> EdgeFinder:
    return network._edges


def edge_titles(network: Network, edges: ArrayLike) -> list[str]:
    """These edges as reports show them, with their names."""
    return network._edges.titles(np.asarray(edges, int))


def without_details(network: Network) -> Network:
    """The flow problem alone, which is less to send to another process."""
    bare = copy(network)
    bare._details = Details()
    vars(bare).pop("_edges", None)
    return bare


def checked_capacities(network: Network, capacities: Any) -> Array:
    """Other capacities for the network's edges, or a mapping of some, as amounts."""
    if type(capacities) is not np.ndarray:
        if isinstance(capacities, Mapping):
            return network.replace(capacities=capacities).capacities
        capacities = in_order(capacities, network.n_edges, network.edge)
    amounts = network._amounts(capacities, "capacities", "capacity")
    require_bounds_in_order(network, amounts)
    return amounts


def below_lower_bound(network: Network, capacities: Array) -> int | None:
    """The first edge whose capacity is less than its lower bound."""
    if network.lower is None:
        return None
    edges = np.flatnonzero((network.lower > 0) & ~is_unbounded(capacities))
    both = concatenate([network.lower[edges], capacities[edges]])
    if both.dtype == object:
        both = np.array([exact(amount) for amount in both.tolist()])
    wrong = edges[both[: len(edges)] > both[len(edges) :]]
    return int(wrong[0]) if len(wrong) else None


def require_bounds_in_order(network: Network, capacities: Array) -> None:
    if network.lower is not None and (e := below_lower_bound(network, capacities)) is not None:
        raise InputError(
            f"edge {network.describe_edge(e)} has the lower bound "
            f"{format_exact(network.lower[e])}, above its capacity {format_exact(capacities[e])}"
        )


def as_network(network: AnyNetwork, capacity: Capacity | None = None) -> Network:
    if not isinstance(network, Network):
        return Network.from_networkx(network, "capacity" if capacity is None else capacity)
    if capacity is not None:
        raise InputError(
            "capacity= is for a networkx graph; a Network has its capacities already. "
            "Choose them when you read or make it"
        )
    return network


def frozen(array: Array) -> Array:
    array.setflags(False)  # type: ignore[call-arg]  # the keyword would double its time
    return array
