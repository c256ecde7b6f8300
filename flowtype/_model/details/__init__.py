"""What a file or graph tells beyond the flow problem: attributes, names, units and shapes."""
