"""Opens the database that a URL names, and brings its tables up to date."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import exc, make_url

from truebid.refusals import Invalid
from truebid.store.database import Database, DatabaseAway, Lock, Scope

if TYPE_CHECKING:
    from alembic.config import Config

_SETTING = "TRUEBID_DATABASE_URL"


def open_database(text: str) -> Database:
    """Connects only when first used. No error repeats the URL, which may hold a password."""
    with suppress(exc.ArgumentError, ValueError):
        url = make_url(text)
        if url.get_backend_name() == "sqlite":
            from truebid.store.sqlite import SQLite

            return SQLite(url)
        if url.get_backend_name() in ("postgres", "postgresql"):
            from truebid.store.postgres import Postgres

            return Postgres(url)
    raise Invalid("Give a URL such as sqlite:///truebid.db or postgresql://user:password@host/truebid.", _SETTING)


def _alembic_config() -> "Config":
    from alembic.config import Config

    package = Path(__file__).parent.parent
    installed = package / "migrations"
    config = Config()
    folder = installed if installed.is_dir() else package.parents[1] / "migrations"
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    """Runs the missing migrations, all or none, while other processes that do the same wait."""
    from alembic import command
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory

    config = _alembic_config()
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    try:
        with database.claim(Lock(Scope.SETUP), seconds=float("inf")) as db:
            assert db
            with db.transaction():
                if MigrationContext.configure(db.connection).get_current_revision() not in (None, *known):
                    raise Invalid(
                        "This database belongs to a later release of Truebid, or to another program.", _SETTING
                    )
                config.attributes["connection"] = db.connection
                command.upgrade(config, "head")
    except DatabaseAway as away:
        raise Invalid(f"The database cannot be used: {away.cause}", _SETTING) from None
    except (exc.ProgrammingError, database.driver.ProgrammingError) as error:
        cause = str(getattr(error, "orig", error)).partition("\n")[0]
        raise Invalid(f"The database cannot be set up: {cause}", _SETTING) from None
