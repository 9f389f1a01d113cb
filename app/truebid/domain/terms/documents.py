"""The term `documents`: the files that a draft was given, by their hashes."""

from pydantic import Field

from truebid.domain.terms.fields import Name, Strict


class DocumentHash(Strict):
    name: Name
    size: int = Field(strict=True, ge=1, le=2**31, description="In bytes.")
    sha256: str = Field(strict=True, pattern="^[0-9a-f]{64}$")
