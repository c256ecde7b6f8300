"""Power grids: MATPOWER, PyPSA and pandapower."""
