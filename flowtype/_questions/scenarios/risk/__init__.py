"""Random failures: what may fail, what that costs, and what is to blame."""
