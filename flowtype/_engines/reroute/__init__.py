"""Rerouting: maximum flow in any network, kept up to date by local searches."""

from flowtype._engines.reroute.engine import RerouteEngine

__all__ = ["RerouteEngine"]
