"""This package describes the avatars that a player can choose from, and makes their faces."""
