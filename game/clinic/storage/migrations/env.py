"""Run the migrations. Alembic runs this file, on the connection and in the transaction that `Database` gives it."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], render_as_batch=True)
context.run_migrations()
