"""Graph reassembling and carving width.

Every call takes a networkx graph, a `flowtype.Network` or a `Drawing`, and ignores directions.
"""

from importlib.machinery import PathFinder

if PathFinder.find_spec("_cython_runtime", __path__) is None:
    raise ImportError(
        f"the kernels in {__path__[0]} are not compiled: run `pip install -e .` beside it, "
        "or leave that folder to use an installed copy"
    )

from reassemble._errors import BudgetError, NotPlanarError, ReassembleError
from reassemble._exact.optimal import optimal, within
from reassemble._graphs.families import Drawing, grid, h_graph, random_cubic, random_planar, tube
from reassemble._trees.levels import Layer, Layering, layers
from reassemble._trees.strategies import dissection, inside_out, ks
from reassemble._trees.tree import Reassembling, Step

__all__ = [
    "BudgetError",
    "Drawing",
    "Layer",
    "Layering",
    "NotPlanarError",
    "ReassembleError",
    "Reassembling",
    "Step",
    "dissection",
    "grid",
    "h_graph",
    "inside_out",
    "ks",
    "layers",
    "optimal",
    "random_cubic",
    "random_planar",
    "tube",
    "within",
]
