"""What the attributes of the edges say: ends, directions, service and capacities."""
