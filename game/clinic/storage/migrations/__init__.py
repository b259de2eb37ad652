"""Bring earlier databases to the present schema with Alembic. A released migration is never edited."""
