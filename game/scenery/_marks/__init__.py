"""This package draws the two signs that every level shares: the gold target, and a movement that is too strong."""
