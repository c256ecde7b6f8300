"""Matrix typings: maximum flow in plane networks, with typings of polynomial size."""

from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.matrix.terminals import Hubs, Pairs, Ties

__all__ = ["Hubs", "MatrixEngine", "Pairs", "Ties"]
