"""The commands that look after a clinic's records and its installation."""
