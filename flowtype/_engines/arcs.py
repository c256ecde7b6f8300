"""A graph's darts sorted by their tails, so that a search reads its memory in order."""

from dataclasses import dataclass

import cython
import numpy as np
from cython.cimports.reassemble.internal import Int, Ints, IntsIn

from reassemble.internal import Array, Graph


@dataclass(eq=False, slots=True)
class Arcs:
    """An *arc* is a dart's place in that order. Those of v are `start[v]` to `start[v + 1] - 1`."""

    start: Array
    head: Array  # by arc
    twin: Array  # by arc: the opposite one
    dart: Array  # by arc
    of_dart: Array  # by dart: its arc


def arcs_of(graph: Graph) -> Arcs:
    tail: IntsIn = graph.tail
    dart: IntsIn = graph.adjacency[1]
    arrays = np.empty((3, len(tail)), np.int32)
    head: Ints = arrays[0]
    twin: Ints = arrays[1]
    of_dart: Ints = arrays[2]
    i: Int
    with cython.nogil:
        for i in range(dart.shape[0]):
            of_dart[dart[i]], head[i] = i, tail[dart[i] ^ 1]
        for i in range(dart.shape[0]):
            twin[i] = of_dart[dart[i] ^ 1]
    return Arcs(graph.adjacency[0], arrays[0], arrays[1], graph.adjacency[1], arrays[2])
