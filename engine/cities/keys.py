"""The keys that publishers gave the user. They are kept apart from all else, in a file that only the user can read."""

from typing import Any

from ..download import Address, ApiKey
from ..storage import locked, settings_dir
from .listing import Endpoint
from .records import read_record, write_record


class KeyRing:
    """A key is sent only to the host that it was given for.

    Some hosts issue one key for timetables and another for live data, and most issue one for both. So each kind has
    its own, and the first key for a host also serves the kind that has none.
    """

    def __init__(self) -> None:
        self._path = settings_dir() / "keys.json"

    def can_access(self, endpoint: Endpoint) -> bool:
        """Whether it needs no key, or a key for it is here."""
        return not endpoint.key_id or bool(self._key(endpoint))

    def allows_unencrypted(self, endpoint: Endpoint) -> bool:
        """Whether the user lets its key go by http, where its server has no https."""
        return self._part("unencrypted").get(endpoint.host) is True

    def address(self, endpoint: Endpoint) -> Address:
        """With its key, if it needs one and that is here."""
        if not (value := endpoint.key_id and self._key(endpoint)):
            return Address.of(endpoint.url)
        key = ApiKey(endpoint.key_name, value, endpoint.key_in_header, self.allows_unencrypted(endpoint))
        return Address.of(endpoint.url, key)

    def put(self, endpoint: Endpoint, value: str) -> None:
        """Keep a key. Raises `InputError` for one that could not be sent."""
        key = ApiKey(endpoint.key_name, value.strip(), endpoint.key_in_header).value
        with locked(self._path.with_suffix(".lock")):
            self._write("keys", {endpoint.host_key_id: key} | self._part("keys") | {endpoint.key_id: key})

    def allow_unencrypted(self, endpoint: Endpoint, allows: bool = True) -> None:
        """Keep the user's answer, which holds for the endpoint's host."""
        with locked(self._path.with_suffix(".lock")):
            self._write("unencrypted", self._part("unencrypted") | {endpoint.host: allows})

    def _key(self, endpoint: Endpoint) -> str:
        keys = self._part("keys")
        return next((key for key in map(keys.get, (endpoint.key_id, endpoint.host_key_id)) if isinstance(key, str)), "")

    def _part(self, name: str) -> dict[str, Any]:
        part = read_record(self._path).get(name)
        return part if isinstance(part, dict) else {}

    def _write(self, name: str, part: dict[str, Any]) -> None:
        write_record(self._path, read_record(self._path) | {name: part}, private=True)
