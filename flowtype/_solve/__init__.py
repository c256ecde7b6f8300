"""From the user's network and numbers to an engine's, and back."""
