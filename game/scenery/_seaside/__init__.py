"""This package builds the seaside, and shows the two levels that are played there."""
