"""The `flowtype` command. Each module registers its commands as it is imported."""

try:
    from .commands import maxflow, whatif, scenarios, typing, reassembling, generate  # noqa: F401, I001 (in the order of the help page)
    from .app import main
except KeyboardInterrupt:  # loading is most of a short run
    raise SystemExit(130) from None

__all__ = ["main"]
