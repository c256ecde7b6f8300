"""Rerouting: maximum flow in any network, kept up to date by local searches."""
