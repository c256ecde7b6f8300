"""Graph reassembling."""
