"""`flowtype generate`."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import flowtype
import reassemble
from flowtype import InputError, Network
from flowtype.internal import FileNames, gml_lines
from reassemble import Drawing
from reassemble.internal import Array

from ..app import command
from ..options import option, require_output

GmlFile = Annotated[
    Path | None,
    option("-o", "--output", metavar="FILE", help="A .gml file. Default: standard output."),
]

# The names of each family's sizes, and their defaults.
_FAMILIES = {
    "h": {"CYCLES": 4, "SPOKES": 7},
    "strip": {"WIDTH": 8, "LENGTH": 100},
    "grid": {"WIDTH": 10, "LENGTH": 10},
    "tube": {"WIDTH": 8, "LENGTH": 10},
    "planar": {"VERTICES": 100},
    "cubic": {"CYCLES": 4, "TREES": 7},
}
_ALIASES = {"random": "planar", "random-planar": "planar", "random-cubic": "cubic"}
_FORMS = ", ".join(" ".join([family, *sizes]) for family, sizes in _FAMILIES.items())


@command(
    "flowtype generate h 4 7 --output h.gml",
    "flowtype generate planar 1000 --density 0.2 --seed 3 --output roads.gml",
    "flowtype generate strip 8 500 | flowtype maxflow -",
)
def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help=f"{_FORMS}.")],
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
    require_output(output, ["gml"])
    family = _ALIASES.get(family.lower(), family.lower())
    if family not in _FAMILIES:
        raise InputError(f"the family {family!r} is unknown; choose from {_FORMS}")
    if density is not None and family != "planar":
        raise InputError("--density applies only to the family planar")
    drawing = _draw(family, sizes or [], density, seed)
    # A stream of its own, so that capacities do not follow the choices that shaped the graph.
    rng = np.random.default_rng([seed, 1])
    capacities = rng.integers(1, max_capacity, len(drawing.tails), endpoint=True)
    if family in ("strip", "grid"):
        put_gml(_fed_and_drained(drawing, capacities, 3 * max_capacity), output)
    elif drawing.n_vertices < 2:
        raise InputError("a network needs at least 2 vertices, for a source and a sink")
    else:
        put_gml(_network(drawing, capacities, 0, drawing.n_vertices - 1), output)


def put_gml(network: Network, output: Path | None) -> None:
    if output:
        flowtype.write(network, output)
    else:
        sys.stdout.writelines(gml_lines(network, {}, (network.sources, network.sinks)))


def _draw(family: str, sizes: list[int], density: float | None, seed: int) -> Drawing:
    defaults = _FAMILIES[family]
    sizes = 2 * sizes if family == "grid" and len(sizes) == 1 else sizes or list(defaults.values())
    if len(sizes) != len(defaults):
        raise InputError(f"give the sizes as {family} {' '.join(defaults)}")
    shape: dict[str, Any] = {} if density is None else {"density": density}
    makers: dict[str, Callable[..., Drawing]] = {
        "h": reassemble.h_graph,
        "strip": reassemble.grid,
        "grid": reassemble.grid,
        "tube": reassemble.tube,
        "planar": partial(reassemble.random_planar, seed=seed, **shape),
        "cubic": partial(reassemble.random_cubic, seed=seed),
    }
    try:
        return makers[family](*sizes)
    except reassemble.ReassembleError as error:
        raise InputError(str(error)) from error


def _fed_and_drained(grid: Drawing, capacities: Array, plenty: int) -> Network:
    """A new source feeds the first column, and a new sink drains the last."""
    n, (x, y) = grid.n_vertices, grid.positions[-1]
    column, away = np.arange(int(y) + 1), 1 + y / 4
    drawing = Drawing(
        np.r_[grid.tails, np.full_like(column, n), n - len(column) + column],
        np.r_[grid.heads, column, np.full_like(column, n + 1)],
        np.r_[grid.positions, [(-away, y / 2), (x + away, y / 2)]],
    )
    return _network(drawing, np.r_[capacities, np.full(2 * len(column), plenty)], n, n + 1)


def _network(drawing: Drawing, capacities: Array, source: int, sink: int) -> Network:
    labels: list[str | None] = [None] * drawing.n_vertices
    labels[source], labels[sink] = "s", "t"
    return Network(
        FileNames(range(drawing.n_vertices), labels),
        drawing.tails,
        drawing.heads,
        capacities,
        directed=False,
        positions=drawing.positions.round(6) + 0.0,  # the sum turns -0 into 0
        sources=["s"],
        sinks=["t"],
    )
