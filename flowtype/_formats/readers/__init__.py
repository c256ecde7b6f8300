"""A parser for each format. Each gives the file's own words as a `Record`."""
