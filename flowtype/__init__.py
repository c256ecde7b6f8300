"""Exact maximum flow by typings."""
