"""Reassemblings of least alpha."""
