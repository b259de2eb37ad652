"""This package holds the game's screens, one class for each, and the navigation between them."""
