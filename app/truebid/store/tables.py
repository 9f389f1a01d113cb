"""Finds all the tables. Each module of the store defines its own, beside its queries."""

from importlib import import_module
from pkgutil import iter_modules

from sqlalchemy import MetaData

from truebid import store
from truebid.store.schema import metadata


def every_table() -> MetaData:
    """Return the metadata, once every module of the store has added its tables."""
    for module in iter_modules(store.__path__, "truebid.store."):
        import_module(module.name)
    return metadata
