"""A network with ports, and how given flows at the ports are routed through it."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import as_amounts, concatenate
from flowtype._model.wording import on_command_line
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


def evident_ports(network: Network) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
    """Its own terminals, or else the vertices with no edge in and those with no edge out."""
    if network.sources or network.sinks:
        return list(network.sources), list(network.sinks)
    proper, both = network.tails != network.heads, network.two_way
    sending = np.union1d(network.tails[proper], network.heads[proper & both])
    taking = np.union1d(network.heads[proper], network.tails[proper & both])
    inputs, outputs = (
        [network.names[v] for v in np.setdiff1d(*sides).tolist()]
        for sides in ((sending, taking), (taking, sending))
    )
    if not inputs or not outputs:
        whole, ways = (
            ("file", "-i and -o") if on_command_line() else ("network", "inputs= and outputs=")
        )
        raise InputError(
            f"the {whole} does not show which vertices are ports; name them with {ways}"
        )
    return inputs, outputs
