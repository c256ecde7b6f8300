"""From the caller's graph to flat arrays."""

from typing import Any

import numpy as np

from reassemble._graph import Array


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
