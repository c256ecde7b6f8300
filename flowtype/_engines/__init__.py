"""The methods that solve a simple graph with whole capacities."""
