"""Alembic runs this file, on the connection and inside the transaction of `open_database`."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], render_as_batch=True)
context.run_migrations()
