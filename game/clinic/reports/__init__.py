"""Turn the clinic's records into reports, charts, printed cards and exported files."""
