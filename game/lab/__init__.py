"""This package holds what the face lab shows and remembers. None of it needs a window."""
