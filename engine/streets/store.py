"""The cache of what was kept of extracts."""

from ..arraycache import ArrayCache

#: Raise its version with any change to what is kept or how it is laid out.
CACHE = ArrayCache("streets", b"FWSTREET", version=3, limit=1_000_000_000)
