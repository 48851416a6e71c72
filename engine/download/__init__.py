"""Everything that the engine asks of a server. An address may hold a key, so messages name only its host."""

from .address import Address, ApiKey, is_unencrypted, is_web_address
from .fetching import Fetched, fetch, size_of
from .reply import DownloadError, KeyWithheld, Validators
from .saving import Saved, save

__all__ = [
    "Address",
    "ApiKey",
    "DownloadError",
    "Fetched",
    "KeyWithheld",
    "Saved",
    "Validators",
    "fetch",
    "is_unencrypted",
    "is_web_address",
    "save",
    "size_of",
]
