"""This package guides a player who cannot read the screen: by words, by a tone, and by a face that shows the way."""
