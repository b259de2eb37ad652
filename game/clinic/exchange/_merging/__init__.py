"""These modules join the records of another computer's backup to those here. `rules` lists what each table gets."""
