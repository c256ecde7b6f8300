"""Matrix typings: maximum flow in plane networks, with typings of polynomial size."""

from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.matrix.peeled import PeeledPlane
from flowtype._engines.matrix.rings import Rings, Splitting
from flowtype._engines.matrix.several import Hubs, Ties
from flowtype._engines.pairs import Pairs

__all__ = ["Hubs", "MatrixEngine", "Pairs", "PeeledPlane", "Rings", "Splitting", "Ties"]
