"""Finish a head that was built from pictures: give it living eyes, and mend its skin."""
