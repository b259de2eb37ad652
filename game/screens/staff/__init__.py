"""This package holds the therapist's screens that the game, the console and the kiosk all use."""
