"""The settings of downloads, and the addresses of services and mirrors."""

import re
from pathlib import Path
from typing import Annotated
from urllib.parse import unquote, urlsplit

from pydantic import Field, PositiveFloat, PositiveInt

from heartstrings.core.settings import Location, Settings

_OPEN_BUCKET = "https://physionet-open.s3.amazonaws.com"


def public_address(address: str) -> str:
    """Strip the credentials and the query from a URL, so that it can be shown or stored."""
    return re.sub(r"(?<=://)[^/]*@|\?.*", "", address) if "://" in address else address


def host_of(address: str) -> str:
    """Return the host and port of a URL, even of a malformed one. A folder has none."""
    return public_address(address).partition("://")[2].partition("/")[0]


def mirror_folder(address: str) -> Path | None:
    """Return the folder that an address names, or None if it is a network URL."""
    if address.startswith("file://"):
        return Path(unquote(urlsplit(address).path))
    return None if "://" in address else Path(address)


class Network(Settings):
    timeout: PositiveFloat = 20
    """Seconds to wait for a reply"""
    attempts: PositiveInt | None = None
    """Attempts per file; by default enough for a minute of errors"""
    connections: Annotated[int, Field(ge=1, le=8)] = 8
    """Simultaneous downloads per host"""
    physionet: str = "https://physionet.org/files"
    """PhysioNet's address"""
    physionet_bucket: str | None = None
    """The fallback address; by default PhysioNet's open bucket, unless `physionet` is set"""
    ncbi: str = "https://eutils.ncbi.nlm.nih.gov/entrez/eutils/efetch.fcgi"
    """The address of NCBI's efetch"""


class Downloading(Settings):
    downloads: Annotated[str, Field(min_length=1)] = "downloads"
    """The folder for downloads, which studies may share"""
    mirror: Location | None = None
    """A folder or URL that replaces PhysioNet and NCBI"""
    network: Network = Network()
    """Download settings"""

    @property
    def physionet_addresses(self) -> list[str]:
        """The place that PhysioNet's databases are fetched from, and any to fall back on."""
        if self.mirror:
            return [f"{self.mirror.rstrip('/')}/physionet"]
        is_named = "physionet" in self.network.model_fields_set
        bucket = self.network.physionet_bucket or (None if is_named else _OPEN_BUCKET)
        return [self.network.physionet, *filter(None, [bucket])]
