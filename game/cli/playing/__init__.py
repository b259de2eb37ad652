"""The commands that open the game, the console or the kiosk."""
