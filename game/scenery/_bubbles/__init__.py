"""This package draws the parts of the bubble levels: the thing that moves, its course, and what stands around it."""
