"""A module for each command, which registers it as it is imported."""
