"""Results drawn on their network, as a still picture or as a page to explore."""
