"""The cheapest upgrade that meets a demand, even after failures."""
