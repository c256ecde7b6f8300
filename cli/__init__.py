"""The `flowtype` command."""
