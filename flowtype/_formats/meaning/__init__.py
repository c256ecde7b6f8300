"""What a record means: its vertices, directions and amounts."""
