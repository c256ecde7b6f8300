"""`flowtype generate`."""

import sys
from pathlib import Path

import flowtype
from flowtype.internal import FAMILY_FORMS

from ..app import command
from ..options import argument, option
from ..outputs import GML_FILE


@command(
    "flowtype generate h 4 7 --output h.gml",
    "flowtype generate planar 1000 --density 0.2 --seed 3 --output roads.gml",
    "flowtype generate strip 8 500 | flowtype maxflow -",
)
def generate(
    family: str = argument("FAMILY", f"{FAMILY_FORMS}."),
    sizes: list[int] | None = argument("SIZE", "One size makes a grid square.", None),
    output: Path | None = GML_FILE,
    seed: int = option("--seed N", "", 0, min=0),
    density: float | None = option(
        "--density X", "For planar: 0 is a tree, 1 all triangles. Default: 0.6."
    ),
    max_capacity: int = option(
        "--max-capacity C", "Capacities are 1 to C.", 1000, min=1, max=10**15
    ),
) -> None:
    """Write an example network as GML.

    It is plane and undirected, with the terminals s and t.
    """
    network = flowtype.generate(
        family, *sizes or (), seed=seed, density=density, max_capacity=max_capacity
    )
    flowtype.write(network, output or sys.stdout)
