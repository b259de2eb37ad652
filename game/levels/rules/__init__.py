"""The rules that several levels share, and what every level is made of."""
