"""Formats for graphs of any kind."""
