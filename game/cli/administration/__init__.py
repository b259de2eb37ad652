"""These commands look after a clinic's records and its installation."""
