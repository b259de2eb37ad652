"""This package holds what the seaside and the lake share: their painted distance, and the base of their views."""
