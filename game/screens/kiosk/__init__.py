"""This package holds the screens of the kiosk, and of the prescribed programme that it leads through."""
