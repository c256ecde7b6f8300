"""The questions that a plan answers, and their results."""
