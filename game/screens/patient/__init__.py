"""This package holds the screens that a patient sees, from the welcome to the result of a game."""
