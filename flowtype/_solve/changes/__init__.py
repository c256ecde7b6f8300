"""The value after each of many changes to one solved problem."""
