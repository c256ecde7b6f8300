"""Edges and vertices that fail together."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtype._model.arrays import require_list
from flowtype._model.edge_names import Edge, as_edge


@dataclass(frozen=True, init=False)
class Failure:
    """Edges, by position or by name, and vertices, by name, that are all out of service.

    A failed edge takes its lower bound with it. A failed vertex takes its edges, its supply and its
    demand. The failures that flowtype returns have their edges by position.

    >>> Failure(edges=[3, 7], vertices=["Ferrygate"])
    Failure(edges=(3, 7), vertices=('Ferrygate',))
    """

    edges: tuple[Any, ...]
    vertices: tuple[Hashable, ...]

    def __init__(self, edges: Iterable[Edge] = (), vertices: Iterable[Hashable] = ()) -> None:
        for noun, given in (("edges", edges), ("vertices", vertices)):
            require_list(given, noun)
            items = given.tolist() if isinstance(given, np.ndarray) else given
            object.__setattr__(self, noun, tuple(map(as_edge, items) if noun == "edges" else items))
