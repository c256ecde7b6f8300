"""The `flowtype` command. Each module registers its commands as it is imported."""

from . import _maxflow, _whatif, _scenarios, _typing, _reassembling, _generate  # noqa: F401, I001 (in the order of the help page)
from ._app import main

__all__ = ["main"]
