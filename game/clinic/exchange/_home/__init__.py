"""Carry a programme to a patient's home, and their results back, in sealed files."""
