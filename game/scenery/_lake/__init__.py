"""This package builds the lake, and shows the two levels that are played there."""
