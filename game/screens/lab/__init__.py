"""This package holds the face lab, which shows the head, the skull and muscles beneath it, and its measures."""
