"""Addresses of services and mirrors."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit


def public_address(address: str) -> str:
    return re.sub(r"(?<=://)[^/]*@|\?.*", "", address) if "://" in address else address


def mirror_folder(address: str) -> Path | None:
    if address.startswith("file://"):
        return Path(unquote(urlsplit(address).path))
    return None if "://" in address else Path(address)
