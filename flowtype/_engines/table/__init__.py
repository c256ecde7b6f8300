"""Table typings: maximum flow in any network of small width."""
