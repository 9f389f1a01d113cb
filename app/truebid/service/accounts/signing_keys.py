"""The key that signs notices. It is read from the database for each signature, so all replicas rotate at once."""

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from truebid.domain.signing import jwk, key_id, read_private_key
from truebid.domain.strict_json import Document
from truebid.refusals import Invalid
from truebid.service.context import Context
from truebid.store import notices
from truebid.store.database import Lock, Scope, Session
from truebid.store.notices import KeyRow

_SETTING = "TRUEBID_SIGNING_KEY"


def signing_key(context: Context) -> Ed25519PrivateKey:
    """Return the key that signs, with its public half listed. The first call makes one, unless the settings give it."""
    setting = context.settings.signing_key
    supplied = read_private_key(setting.get_secret_value(), _SETTING) if setting else None
    with context.database.session() as db:
        if key := _listed(db, supplied):
            return key
        with db.transaction(Lock(Scope.SETUP)):
            return _listed(db, supplied) or _add(db, supplied)


def public_keys(context: Context) -> Document:
    """Return a JWK set of every key that has signed here, with the present one first."""
    present = signing_key(context).public_key().public_bytes_raw()
    with context.database.session() as db:
        earlier = [row.public_key for row in notices.keys(db) if row.public_key != present]
    return {"keys": [jwk(key) for key in (present, *earlier)]}


def rotate(context: Context) -> str:
    """Make a new key and return its id. Of earlier keys only the public halves stay."""
    if context.settings.signing_key:
        raise Invalid("This setting supplies the key, so rotate by giving it a new one.", _SETTING)
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        return key_id(_add(db, None).public_key().public_bytes_raw())


def withdraw(context: Context, wanted: str) -> None:
    """Take a key that has leaked off the list of public keys."""
    present = signing_key(context).public_key().public_bytes_raw()
    with context.database.session() as db, db.transaction(Lock(Scope.SETUP)):
        found = next((row.public_key for row in notices.keys(db) if key_id(row.public_key) == wanted), None)
        if not found:
            raise Invalid("No key has this id. They are listed at /.well-known/jwks.json.")
        if found == present:
            raise Invalid("This key is the one that signs. Rotate it first.")
        notices.remove_key(db, found)


def _listed(db: Session, supplied: Ed25519PrivateKey | None) -> Ed25519PrivateKey | None:
    rows = notices.keys(db)
    if supplied:
        return supplied if supplied.public_key().public_bytes_raw() in (row.public_key for row in rows) else None
    return next((Ed25519PrivateKey.from_private_bytes(row.private_key) for row in rows if row.private_key), None)


def _add(db: Session, supplied: Ed25519PrivateKey | None) -> Ed25519PrivateKey:
    """List the supplied key or a new one, and delete earlier private halves. A supplied one's is never stored."""
    key = supplied or Ed25519PrivateKey.generate()
    notices.retire_keys(db)
    private = None if supplied else key.private_bytes_raw()
    notices.add_key(db, KeyRow(key.public_key().public_bytes_raw(), private, db.now()))
    return key
