"""The trials of `mimique bench`. They need no data, and their ratios hold better than their times."""
