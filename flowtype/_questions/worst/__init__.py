"""The few failures that together hurt most."""
