"""Table typings: maximum flow in any network of small width."""

from flowtype._table._engine import TableEngine
from flowtype._table._joins import LANES

__all__ = ["LANES", "TableEngine"]
