"""This package calibrates a player and plays an attempt, with or without a window."""
