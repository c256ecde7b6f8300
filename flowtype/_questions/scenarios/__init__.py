"""Many maximum flows on one network."""
