"""This package holds the pages of the therapist's console."""
