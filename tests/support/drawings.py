"""Plain geometry and conversions for checking drawn graphs."""

import networkx as nx
import numpy as np


def crossings(positions, tails, heads):
    """The number of pairs of straight edges that cross, by trying all."""
    points = np.asarray(positions) @ [1, 1j]
    a, b = points[tails][:, None], points[heads][:, None]
    straddles = ((a.T - a) * (b - a).conj()).imag * ((b.T - a) * (b - a).conj()).imag < -1e-20
    apart = (a != a.T) & (a != b.T) & (b != a.T) & (b != b.T)
    return np.count_nonzero(straddles & straddles.T & apart) // 2


def as_networkx(drawing):
    graph = nx.empty_graph(drawing.n_vertices, nx.MultiGraph)
    graph.add_edges_from(zip(drawing.tails.tolist(), drawing.heads.tolist(), strict=True))
    return graph


def drawn(drawing):
    """A simple networkx graph with the drawing's coordinates."""
    graph = nx.Graph(as_networkx(drawing))
    nx.set_node_attributes(graph, dict(enumerate(drawing.positions.tolist())), "pos")
    return graph
