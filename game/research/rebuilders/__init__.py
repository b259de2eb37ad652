"""Compute the files in `assets` again. docs/developing.md says when each is due."""
