"""The chance that failures leave a demand short, with proved bounds."""
