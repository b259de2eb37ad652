"""Keep the records: the database, its schema and migrations, and the writes that wait for it."""
