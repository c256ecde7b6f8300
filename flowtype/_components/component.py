"""A network with ports, and how given flows at the ports are routed through it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtype._model.network import Network
from flowtype._model.numbers import as_amounts, concatenate
from flowtype._questions.plan import max_flow
from reassemble.internal import Array


@dataclass(frozen=True, eq=False)
class Component:
    network: Network
    vertices: tuple[int, ...]  # by port

    def route(self, flows: Sequence[Any], inputs: int) -> Array:
        """By edge, for flows that the typing admits. The first `inputs` ports are the inputs.

        Each port gets an edge to the outside with its flow as the capacity, and a maximum flow
        fills them all. Two lone vertices stand in for a side that has no port.
        """
        network, count = self.network, len(self.vertices)
        n = network.n_vertices
        inner, outer = list(self.vertices), list(range(n, n + count))
        lower, limits = network.lower, network.node_capacities
        opened = Network.from_arrays(
            np.append(network.tails, outer[:inputs] + inner[inputs:]),
            np.append(network.heads, inner[:inputs] + outer[inputs:]),
            concatenate([network.capacities, as_amounts(flows, str)]),
            np.append(~network.two_way, np.ones(count, bool)),
            lower=None if lower is None else np.pad(lower, (0, count)),
            node_capacities=limits if limits is None else [*limits, *[math.inf] * (count + 2)],
            n_vertices=n + count + 2,
        )
        result = max_flow(opened, outer[:inputs] or n + count, outer[inputs:] or n + count + 1)
        return result.flow[: network.n_edges]
