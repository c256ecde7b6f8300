"""Carvings: unrooted trees whose leaves are the vertices and whose other nodes have degree 3."""

from collections.abc import Hashable, Sequence
from typing import Any

from reassemble._errors import ReassembleError
from reassemble._graphs.graph import Array
from reassemble._trees.merges import Builder


def carving_of(merges: Array, names: Sequence[Hashable]) -> Any:
    """The tree without its root, as a networkx graph."""
    import networkx as nx

    taken, word = set(names), "node"
    while any((word, len(names) + i) in taken for i in range(len(merges))):
        word += "'"
    nodes = [*names, *((word, len(names) + i) for i in range(len(merges) - 1))]
    carving = nx.empty_graph(nodes)
    for node, (a, b) in enumerate(merges.tolist(), len(names)):
        branches = [(a, node), (b, node)] if node < len(nodes) else [(a, b)]
        carving.add_edges_from((nodes[u], nodes[v]) for u, v in branches)
    return carving


def merges_of(carving: Any, names: Sequence[Hashable]) -> Array:
    """Root a carving at the branch of its first leaf."""
    import networkx as nx

    try:
        carving = nx.Graph(carving)
    except (nx.NetworkXError, TypeError, ValueError) as error:
        raise ReassembleError("a carving is a networkx graph or a list of branches") from error
    carving.add_nodes_from(names[:1] if len(names) == 1 else ())
    node = {name: leaf for leaf, name in enumerate(names)}
    for name in names:
        if name not in carving or carving.degree[name] > 1:
            raise ReassembleError(f"the vertex {name!r} is not a leaf of the carving")
    for name, degree in carving.degree:
        if degree != 3 and name not in node:
            raise ReassembleError(
                f"{name!r} is no vertex, so it needs 3 branches in the carving, not {degree}"
            )
    if len(carving) and not (names and nx.is_tree(carving)):
        raise ReassembleError("the carving is not a tree")
    tree = Builder(len(names))
    for parent, name in reversed(list(nx.bfs_edges(carving, names[0])) if names else []):
        if name not in node:
            node[name] = tree.chain(node[child] for child in carving[name] if child != parent)
    return tree.finish()
