"""Matrix typings: maximum flow in plane networks, with typings of polynomial size."""

from flowtype._matrix._engine import MatrixEngine
from flowtype._matrix._terminals import Hubs, Pairs, Ties

__all__ = ["Hubs", "MatrixEngine", "Pairs", "Ties"]
