"""Measure how accurate Mimique is, on faces, heads and movements whose truth is known."""
