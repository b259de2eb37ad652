"""This package builds the spa and the garden, and shows a level's state in them."""
