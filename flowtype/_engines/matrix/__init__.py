"""Matrix typings: maximum flow in plane networks, with typings of polynomial size."""
