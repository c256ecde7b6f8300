"""The `flowtype` command. Each module registers its commands as it is imported."""

from ._app import main

__all__ = ["main"]
