"""Results in the terms of their network, as every file, report and data frame gives them."""
