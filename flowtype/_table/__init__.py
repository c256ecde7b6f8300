"""Table typings: maximum flow in any network of small width."""

from flowtype._table._engine import TableEngine

__all__ = ["TableEngine"]
