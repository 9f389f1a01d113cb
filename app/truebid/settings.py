"""Settings, read from TRUEBID_* environment variables."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import Field, SecretStr, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from truebid.refusals import Invalid


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TRUEBID_", env_ignore_empty=True, frozen=True)

    database_url: str = Field(default="sqlite:///truebid.db", repr=False)
    auctioneer_token: SecretStr | None = None
    certificate_seconds: float = Field(default=10, ge=0, le=86_400)
    solver_seconds: float = Field(default=600, ge=0, le=86_400)
    released_proofs: bool = False
    rate_limit: float = Field(default=50, ge=0, le=10**9)
    wait_seconds: float = Field(default=10, ge=0.1, le=3600)
    lease_seconds: float = Field(default=30, ge=0.1, le=3600)
    spare_process: bool = True
    metrics_token: SecretStr | None = None
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()
    webhook_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    smtp_url: SecretStr | None = None
    mail_from: str | None = None
    public_url: str | None = None
    signing_key: SecretStr | None = None
    oidc_client_id: str | None = None
    oidc_client_secret: SecretStr | None = None
    oidc_issuer: str | None = Field(default=None, validate_default=True)

    @property
    def sends_mail(self) -> bool:
        return self.smtp_url is not None

    @field_validator("cors_origins", "webhook_hosts", mode="before")
    @classmethod
    def _listed(cls, setting: object) -> object:
        return setting.replace(",", " ").split() if isinstance(setting, str) else setting

    @field_validator("oidc_issuer")
    @classmethod
    def _is_a_provider(cls, issuer: str | None, others: ValidationInfo) -> str | None:
        if bool(issuer) != bool(others.data.get("oidc_client_id")):
            raise ValueError("set this and TRUEBID_OIDC_CLIENT_ID together")
        address = urlsplit(issuer or "")
        is_local = address.scheme == "http" and address.hostname in ("localhost", "127.0.0.1", "::1")
        if issuer and not (is_local or (address.scheme == "https" and address.hostname)):
            raise ValueError("give an address that starts with https://")
        return issuer

    @field_validator("auctioneer_token", "metrics_token")
    @classmethod
    def _fits_a_header(cls, token: SecretStr | None) -> SecretStr | None:
        if token and not all("!" <= character <= "~" for character in token.get_secret_value()):
            raise ValueError("use only ASCII letters, digits and punctuation")
        return token


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        first = error.errors()[0]
        raise Invalid(first["msg"].removeprefix("Value error, "), f"TRUEBID_{first['loc'][0]}".upper()) from None
