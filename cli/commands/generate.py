"""`flowtype generate`."""

import sys
from typing import Annotated

import typer

import flowtype
from flowtype.internal import FAMILY_FORMS

from ..app import command
from ..options import option
from ..outputs import GmlFile


@command(
    "flowtype generate h 4 7 --output h.gml",
    "flowtype generate planar 1000 --density 0.2 --seed 3 --output roads.gml",
    "flowtype generate strip 8 500 | flowtype maxflow -",
)
def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help=f"{FAMILY_FORMS}.")],
    sizes: Annotated[
        list[int] | None,
        typer.Argument(metavar="SIZE", help="One size makes a grid square.", show_default=False),
    ] = None,
    output: GmlFile = None,
    seed: Annotated[int, option("--seed", metavar="N", min=0, help="Default: 0.")] = 0,
    density: Annotated[
        float | None,
        option(
            "--density", metavar="X", help="For planar: 0 is a tree, 1 all triangles. Default: 0.6."
        ),
    ] = None,
    max_capacity: Annotated[
        int,
        option(
            "--max-capacity",
            metavar="C",
            min=1,
            max=10**15,
            help="Capacities are 1 to C. Default: 1000.",
        ),
    ] = 1000,
) -> None:
    """Write an example network as GML.

    It is plane and undirected, with the terminals s and t.
    """
    network = flowtype.generate(
        family, *sizes or (), seed=seed, density=density, max_capacity=max_capacity
    )
    flowtype.write(network, output or sys.stdout)
