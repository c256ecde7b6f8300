"""The ways to find the worst failures, in units: typings, a search and an integer program."""
