"""One graph that serves every pair of terminals, though each pair opens other zones."""

import numpy as np

from flowtype._engines.search import reached, reaching
from flowtype._model.network import Network
from flowtype._questions.flow.cut import Cut
from flowtype._solve.auxiliary import AuxiliaryNetwork
from reassemble.internal import Array


class SplitZones:
    """A vertex that flow may not pass keeps its edges out, and a copy of it takes its edges in.

    Attributes:
        auxiliary, amounts: the graph, and its amounts by limit. Flow starts at the user's vertex.
        sink: by vertex, where flow to it ends.
        passable: by vertex, whether flow(u, v) >= min(flow(u, it), flow(it, v)) for all u and v.
    """

    def __init__(self, network: Network) -> None:
        n, self._network = network.n_vertices, network
        through = np.ones(n, bool) if network.through is None else network.through
        zones, arrival = np.flatnonzero(~through), np.arange(n)
        arrival[zones] = n + np.arange(len(zones))
        proper = np.flatnonzero(network.tails != network.heads)
        twice = proper[network.two_way[proper]]
        # The user's edge for each edge here, and the user's vertex for each vertex.
        self._edges, self._vertices = np.append(proper, twice), np.append(np.arange(n), zones)
        limits = network.node_capacities
        opened = Network.from_arrays(
            np.append(network.tails[proper], network.heads[twice]),
            arrival[np.append(network.heads[proper], network.tails[twice])],
            network.capacities[self._edges],
            node_capacities=None if limits is None else limits[self._vertices],
            n_vertices=len(self._vertices),
        )
        self.auxiliary = AuxiliaryNetwork(opened)
        self.amounts = self.auxiliary.limits(opened.capacities)
        self.sink = self.auxiliary.exit[arrival]
        self.passable = through & (network.lower is None)
        # By vertex of the graph: whether it is a zone's part that flow leaves, or that it enters.
        self._starts, self._ends = np.zeros((2, self.auxiliary.graph.n), bool)
        for marked, parts in ((self._starts, zones), (self._ends, arrival[zones])):
            marked[parts] = marked[self.auxiliary.exit[parts]] = True

    def sides(self, cut: Cut, source: int, sink: int) -> tuple[Array, Array]:
        """The smallest and the largest source's side that the cut's edges and vertices close.

        A zone goes with its neighbours, though no search leads to its edges out or from those in.
        """
        auxiliary, graph = self.auxiliary, self.auxiliary.graph
        vertices = list(map(self._network.vertex, cut.vertices))
        removed = np.append(
            np.isin(self._edges, cut.edges), np.isin(self._vertices[auxiliary.limited], vertices)
        )
        usable = auxiliary.gather(((self.amounts > 0) & ~removed).astype(np.int64)) > 0
        far = ~reached(graph, usable, np.array([source])) & ~self._starts
        near = ~reaching(graph, usable, self.sink[[sink]]) & ~self._ends
        return (
            ~reaching(graph, usable, np.flatnonzero(far)),
            reached(graph, usable, np.flatnonzero(near)),
        )
