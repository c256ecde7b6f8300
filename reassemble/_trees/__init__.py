"""Reassemblings as users see them: checked, counted and converted."""
