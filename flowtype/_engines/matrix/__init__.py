"""Matrix typings: maximum flow in plane networks, with typings of polynomial size."""

from flowtype._engines.matrix.engine import MatrixEngine
from flowtype._engines.matrix.peeled import PeeledPlane
from flowtype._engines.matrix.rings import Rings, Splitting
from flowtype._engines.matrix.several import ContractedTerminals, Hubs
from flowtype._engines.pairwise import PairwiseEngine

__all__ = [
    "ContractedTerminals",
    "Hubs",
    "MatrixEngine",
    "PairwiseEngine",
    "PeeledPlane",
    "Rings",
    "Splitting",
]
