"""Measure how true Mimique is, on faces, heads and movements whose truth is known."""
