"""Describe practice at home, as the home and as the clinic keep it."""
