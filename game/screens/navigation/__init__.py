"""Decide which screen follows which. These modules know the screens, and no screen knows them."""
