"""These commands open the game, the console or the kiosk."""
