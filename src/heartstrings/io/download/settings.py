"""The settings of downloads, and the addresses of services and mirrors."""

import re
from pathlib import Path
from typing import Annotated
from urllib.parse import unquote, urlsplit

from pydantic import Field, PositiveFloat, PositiveInt

from heartstrings.core.settings import Location, Settings


def public_address(address: str) -> str:
    """Strip the credentials and the query from a URL, so that it can be shown or stored."""
    return re.sub(r"(?<=://)[^/]*@|\?.*", "", address) if "://" in address else address


def mirror_folder(address: str) -> Path | None:
    """Return the folder that an address names, or None if it is a network URL."""
    if address.startswith("file://"):
        return Path(unquote(urlsplit(address).path))
    return None if "://" in address else Path(address)


class Network(Settings):
    timeout: PositiveFloat = 20
    """Seconds to wait for a reply"""
    attempts: PositiveInt | None = None
    """How often each file is tried. If left out, often enough to outlast a minute of errors"""
    physionet: str = "https://physionet.org/files"
    """PhysioNet's address"""
    ncbi: str = "https://eutils.ncbi.nlm.nih.gov/entrez/eutils/efetch.fcgi"
    """The address of NCBI's efetch. That of esummary follows from it"""


class Downloading(Settings):
    downloads: Annotated[str, Field(min_length=1)] = "downloads"
    """Where fetched files are kept. Studies may share it"""
    mirror: Location | None = None
    """A folder or URL to fetch from, instead of PhysioNet and NCBI"""
    network: Network = Network()
    """How downloads are made"""
