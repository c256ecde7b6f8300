"""Exact maximum flow by typings."""

from flowtype._formats._read import read
from flowtype._formats._write import write

__all__ = [
    "read",
    "write",
]
