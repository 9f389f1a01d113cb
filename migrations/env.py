"""Runs migrations on the connection that `truebid.store.opening.migrate` has locked."""

from alembic import context

from truebid.store.schema import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata, render_as_batch=True)
context.run_migrations()
