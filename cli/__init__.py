"""The `flowtype` command. Each module registers its commands as it is imported."""

try:
    from . import _maxflow, _whatif, _scenarios, _typing, _reassembling, _generate  # noqa: F401, I001 (in the order of the help page)
    from ._app import main
except KeyboardInterrupt:  # loading is most of a short run
    raise SystemExit(130) from None

__all__ = ["main"]
