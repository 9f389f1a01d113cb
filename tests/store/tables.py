"""The tables that the models define, and those that a database has."""

from contextlib import closing
from importlib import import_module
from pkgutil import iter_modules

from sqlalchemy import inspect

from truebid import store
from truebid.store.opening import open_database
from truebid.store.schema import metadata


def every_table():
    """Returns the metadata, once each module of the store has added its tables."""
    for module in iter_modules(store.__path__, "truebid.store."):
        import_module(module.name)
    return metadata


def tables_of(database_url):
    with closing(open_database(database_url)) as database:
        return set(inspect(database.engine).get_table_names())
