"""Table typings: maximum flow in any network of small width."""

from flowtype._engines.table.engine import TableEngine
from flowtype._engines.table.joins import LANES

__all__ = ["LANES", "TableEngine"]
