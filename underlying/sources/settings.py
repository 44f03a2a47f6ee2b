"""Where the live services are and how patiently to ask them. Keys are never settings."""

import os
import re
from typing import Any, Literal
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, Field, field_validator

from underlying.errors import SourceError

TURKSTAT_KEY = "TUIK_API_KEY"
EVDS_KEY = "EVDS_API_KEY"
LOOPBACK_HOSTS = ("127.0.0.1", "localhost", "::1")
ADDRESSES = {
    "turkstat_url": "https://databrowser2.tuik.gov.tr/api/core/nodes/1",
    "turkstat_sdmx_url": "https://nsiws.tuik.gov.tr/rest",
    "turkstat_token_url": "https://giris.tuik.gov.tr/realms/web/protocol/openid-connect/token",
    "evds_url": "https://evds3.tcmb.gov.tr/igmevdsms-dis",
    "eurostat_url": "https://ec.europa.eu/eurostat/api/dissemination",
}


def address_variable(setting: str) -> str:
    """The environment variable that replaces an address's default."""
    return f"UNDERLYING_{setting.upper()}"


def _address(setting: str) -> Any:
    return Field(
        default_factory=lambda: os.environ.get(address_variable(setting)) or ADDRESSES[setting],
        validate_default=True,
        description=f"The service's address. `{address_variable(setting)}` replaces the default.",
    )


class SourceSettings(BaseModel):
    # A key pasted here by mistake is refused, and must not come back in the message.
    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)

    order: tuple[Literal["turkstat", "evds"], ...] = Field(
        ("turkstat", "evds"),
        min_length=1,
        description="The services to ask for Türkiye's CPI, in turn.",
    )
    turkstat_url: str = _address("turkstat_url")
    turkstat_sdmx_url: str = _address("turkstat_sdmx_url")
    turkstat_token_url: str = _address("turkstat_token_url")
    evds_url: str = _address("evds_url")
    eurostat_url: str = _address("eurostat_url")
    first_month: str = Field(
        "2005-01",
        pattern=r"^(19|20)\d\d-(0[1-9]|1[0-2])$",
        description="A reply whose history starts later than this is taken to be cut short.",
    )
    connect_timeout_seconds: float = Field(
        5, gt=0, le=3600, description="The wait for a connection."
    )
    timeout_seconds: float = Field(60, gt=0, le=3600, description="The wait for data.")
    attempts: int = Field(3, ge=1, le=10, description="The tries for each request.")
    retry_wait_seconds: float = Field(
        6, ge=0, le=600, description="The pause before the second try."
    )
    evds_series_per_request: int = Field(
        40, ge=1, le=400, description="How many series EVDS is asked for at once."
    )

    @field_validator(*ADDRESSES)
    @classmethod
    def _check_address(cls, address: str) -> str:
        parts = urlsplit(address.strip())
        is_local = parts.scheme == "http" and parts.hostname in LOOPBACK_HOSTS
        if not (parts.hostname and (parts.scheme == "https" or is_local)) or parts.port == 0:
            raise ValueError("must start with https:// (http:// only for this machine)")
        if parts.username or parts.password or parts.query or parts.fragment:
            raise ValueError("must hold no user, password or query; keys go in the environment")
        return parts.geturl().rstrip("/")


def has_key(variable: str) -> bool:
    return bool(os.environ.get(variable, "").strip())


def read_key(variable: str) -> str:
    key = os.environ.get(variable, "").strip().strip("'\"")
    if not key:
        raise SourceError(f"{variable} is not set. Put your key in that environment variable.")
    if not re.fullmatch(r"[!-~]+", key):
        raise SourceError(f"{variable} has spaces or special letters in it. Copy the key again.")
    return key
