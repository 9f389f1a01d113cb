"""Opens the database that a URL names, and brings its tables up to date."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import exc, make_url

from truebid.refusals import Invalid
from truebid.store.database import USUAL_WAITS, Database, DatabaseAway, Lock, Scope, Waits

if TYPE_CHECKING:
    from alembic.config import Config

_SETTING = "TRUEBID_DATABASE_URL"
_LATER_RELEASE = "This database belongs to a later release of Truebid, or to another program."
_MIGRATION_SECONDS = 3600


def open_database(text: str, waits: Waits = USUAL_WAITS) -> Database:
    """Connects only when first used. No error repeats the URL, which may hold a password."""
    with suppress(exc.ArgumentError, ValueError):
        url = make_url(text)
        if url.get_backend_name() == "sqlite":
            from truebid.store.sqlite import SQLite

            return SQLite(url, waits)
        if url.get_backend_name() in ("postgres", "postgresql"):
            from truebid.store.postgres import Postgres

            return Postgres(url, waits)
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
    """Refuses an unfit database. Else runs the missing migrations, all or none, while others that do the same wait."""
    from alembic import command
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory

    config = _alembic_config()
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    try:
        if unfitness := database.unfitness():
            raise Invalid(unfitness, _SETTING)
        with database.session() as db:

            def is_behind() -> bool:
                revision = MigrationContext.configure(db.connection).get_current_revision()
                if revision not in (None, *known):
                    raise Invalid(_LATER_RELEASE, _SETTING)
                return revision != known[0]

            if is_behind():
                with db.unhurried(Lock(Scope.SETUP), _MIGRATION_SECONDS):
                    if is_behind():
                        config.attributes["connection"] = db.connection
                        command.upgrade(config, "head")
    except DatabaseAway as away:
        raise Invalid(f"The database cannot be used: {away.cause}", _SETTING) from None
    except (exc.ProgrammingError, database.driver.ProgrammingError) as error:
        cause = str(getattr(error, "orig", error)).partition("\n")[0]
        raise Invalid(f"The database cannot be set up: {cause}", _SETTING) from None
