"""Water networks: EPANET's input files."""
