"""A network with ports, and how given flows at the ports are routed through it."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtype._model.errors import InputError
from flowtype._model.network import Network
from flowtype._model.numbers.amounts import as_amounts, replaced
from flowtype._model.wording import on_command_line
from flowtype._questions.plan import max_flow
from reassemble.internal import Array


@dataclass(frozen=True, eq=False)
class Component:
    network: Network
    vertices: tuple[int, ...]  # by port

    def route(self, flows: Sequence[Any], inputs: int) -> Array:
        """By edge, for flows that the typing admits. The first `inputs` ports are the inputs.

        The flows become supplies and demands, and a maximum flow meets them all. Two lone vertices
        make sure that there is one of each.
        """
        network, n = self.network, self.network.n_vertices
        ports, amounts = list(self.vertices), as_amounts(flows, str).tolist()
        nothing = np.zeros(n + 2, np.int64)
        limits, through = network.node_capacities, network.through
        opened = Network.from_arrays(
            network.tails,
            network.heads,
            network.capacities,
            ~network.two_way,
            lower=network.lower,
            node_capacities=limits if limits is None else [*limits, math.inf, math.inf],
            supplies=replaced(nothing, [*ports[:inputs], n], [*amounts[:inputs], 1]),
            demands=replaced(nothing, [*ports[inputs:], n + 1], [*amounts[inputs:], 1]),
            through=through if through is None else np.append(through, [True, True]),
        )
        return max_flow(opened).flow


def evident_ports(network: Network) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
    """The network's terminals, or else the vertices with no edge in and with no edge out."""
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
