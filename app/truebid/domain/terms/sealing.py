"""The term `sealing`: who holds the keys to an auction's envelopes, and how many of them can open those."""

import re
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, WithJsonSchema, model_validator

from truebid.domain.fault_limit import up_to_first_faults
from truebid.domain.sealing import keys
from truebid.domain.sealing.envelopes import Locks
from truebid.domain.sealing.limits import MAX_KEYHOLDERS
from truebid.domain.terms.fields import Name, Strict, checked_by
from truebid.domain.terms.for_sale import refuse_repeats
from truebid.domain.values import clean_email, counted
from truebid.refusals import Invalid

_HEX = "[0-9a-fA-F]{64}"


def _public_key(text: object, signing: bool = False) -> str:
    if type(text) is not str or not re.fullmatch(_HEX, text):
        raise Invalid("Give a public key as 64 hex digits. `truebid keyholder new` makes a keyholder's keys.")
    if not (keys.is_usable_signing_key if signing else keys.is_usable_key)(bytes.fromhex(text)):
        raise Invalid(f"This is not a usable {'Ed25519' if signing else 'X25519'} public key. Ask the keyholder again.")
    return text.lower()


_KEY_SCHEMA = WithJsonSchema({"type": "string", "pattern": f"^{_HEX}$"})
_Key = Annotated[str, checked_by(_public_key), _KEY_SCHEMA]
_SigningKey = Annotated[str, checked_by(lambda text: _public_key(text, signing=True)), _KEY_SCHEMA]
_Email = Annotated[str, checked_by(clean_email), WithJsonSchema({"type": "string", "format": "email"})]


class Keyholder(Strict):
    name: Name
    key: _Key = Field(description="X25519. The keyholder gives up its private half after the close.")
    signing_key: _SigningKey = Field(description="Ed25519. It signs the list of envelopes.")
    email: _Email | None = Field(
        None, exclude=True, description="Where it is told that it is its turn. It is no term, and is never shown."
    )

    @property
    def fingerprint(self) -> str:
        return keys.fingerprint(self.key, self.signing_key)


class Sealing(Strict):
    """Bids are sealed in envelopes, which nobody can open until `quorum` keyholders have released their keys."""

    quorum: int = Field(strict=True, ge=1, le=MAX_KEYHOLDERS)
    keyholders: Annotated[
        list[Keyholder], Field(min_length=1, max_length=MAX_KEYHOLDERS), up_to_first_faults(Keyholder, MAX_KEYHOLDERS)
    ]

    @cached_property
    def locks(self) -> Locks:
        return Locks([bytes.fromhex(each.key) for each in self.keyholders], self.quorum)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.quorum > len(self.keyholders):
            most = counted(len(self.keyholders), "keyholder")
            raise Invalid(f"The quorum cannot be more than the {most}.", "sealing.quorum")
        seen = set()
        for number, each in enumerate(self.keyholders):
            for field, key in (("key", each.key), ("signing_key", each.signing_key)):
                if key in seen:
                    reason = "This key is used twice. Each keyholder makes keys of its own."
                    raise Invalid(reason, f"sealing.keyholders[{number}].{field}")
                seen.add(key)
        refuse_repeats((each.name for each in self.keyholders), "sealing.keyholders")
        return self
