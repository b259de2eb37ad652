"""These are the trials of `mimique bench`. They need no data, and their ratios vary less than their times."""
