"""The first half of planning matrix typings, which is enough to tell KS from dissection."""

from typing import NamedTuple

import numpy as np

from flowtype._engines.matrix import costs
from flowtype._engines.protocol import BUDGET_SECONDS
from reassemble.internal import (
    Expansion,
    Layers,
    Order,
    Plane,
    dissection_order,
    expand,
    ks_order,
    peel,
    quartic_order,
)

# Dissection needs no cubic graph. Rings shorten its cuts, but only large ones repay their vertices.
_DISSECTED_DEGREE = 7


class PeeledPlane(NamedTuple):
    """A plane graph's expansion and its layers, and the method that is to order its vertices."""

    plane: Plane
    expansion: Expansion
    layers: Layers
    is_cubic: bool  # otherwise, vertices of degree 4 have no ring
    method: str

    @classmethod
    def of(cls, plane: Plane, method: str) -> "PeeledPlane":
        """The plane, peeled for this method. `auto` is KS unless dissection is clearly cheaper."""
        is_cubic = method == "ks" or plane.n <= costs.FULLY_EXPANDED
        expansion = expand(plane, 3 if is_cubic else 4)
        layers = peel(expansion.plane, costs.layers_enough(plane, method))
        if method == "auto":
            method = "dissection" if costs.prefers_dissection(layers, plane) else "ks"
        return cls(plane, expansion, layers, is_cubic, method)

    def ordered(self) -> tuple[Expansion, Order] | None:
        """An order of joins, and the expansion that it is of. None if KS is hopeless."""
        plane, expansion = self.plane, self.expansion
        if self.method == "dissection":
            sizes = np.diff(expansion.start)
            if np.any((sizes > 1) & (sizes <= _DISSECTED_DEGREE)):
                expansion = expand(plane, _DISSECTED_DEGREE)
            return expansion, dissection_order(expansion.plane, plane.faces)
        if costs.ks_seconds(self.layers, plane) >= 10 * BUDGET_SECONDS:
            return None
        # From the middle, so that two cores get a half each.
        return expansion, (ks_order if self.is_cubic else quartic_order)(self.layers, plane.m)
