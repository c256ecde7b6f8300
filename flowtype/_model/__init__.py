"""What a problem is made of: a network, its names and numbers, and the errors."""
