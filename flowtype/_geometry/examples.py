"""Example networks: the families of `reassemble`, with capacities and terminals."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import reassemble
from flowtype._model.arrays import require_count
from flowtype._model.errors import InputError
from flowtype._model.names import FileNames
from flowtype._model.network import Network
from flowtype._model.wording import setting
from reassemble import Drawing
from reassemble.internal import Array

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
FAMILY_FORMS = ", ".join(" ".join([family, *sizes]) for family, sizes in _FAMILIES.items())
_MOST_CAPACITY = 10**15  # past this, a program that reads the file as floats would lose digits


def generate(
    family: str,
    *sizes: int,
    seed: int = 0,
    density: float | None = None,
    max_capacity: int = 1000,
) -> Network:
    """A plane, undirected example network with the terminals `s` and `t`, in near-linear time.

    Args:
        family, sizes: `h` (cycles, spokes), `cubic` (cycles, trees), `planar` (vertices), or
            `strip`, `grid` or `tube` (width, length). One size makes a grid square, and none gives
            a small network.
        seed: the same one gives the same network.
        density: for `planar`, from 0 for a tree to 1 for all triangles. The default is 0.6.
        max_capacity: capacities are whole numbers from 1 to this, which may be up to 10^15.

    >>> generate("grid", 3)
    <Network: 11 vertices, 18 undirected edges>
    """
    family = _ALIASES.get(str(family).lower(), str(family).lower())
    if family not in _FAMILIES:
        raise InputError(f"the family {family!r} is unknown; choose from {FAMILY_FORMS}")
    if density is not None and family != "planar":
        raise InputError(f"{setting('density').rstrip('=')} applies only to the family planar")
    require_count(seed, "seed")
    require_count(max_capacity, "max_capacity", 1, _MOST_CAPACITY)
    drawing = _draw(family, list(sizes), density, seed)
    # A stream of its own, so that capacities do not follow the choices that shaped the graph.
    rng = np.random.default_rng([seed, 1])
    capacities = rng.integers(1, max_capacity, len(drawing.tails), endpoint=True)
    if family in ("strip", "grid"):  # three edges leave a vertex of the first column
        return _fed_and_drained(drawing, capacities, 3 * int(max_capacity))
    if drawing.n_vertices < 2:
        raise InputError("a network needs at least 2 vertices, for a source and a sink")
    return _network(drawing, capacities, 0, drawing.n_vertices - 1)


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
