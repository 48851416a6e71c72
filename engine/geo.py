"""Distances on the Earth."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats

EARTH_RADIUS = 6_371_000.0


def haversine(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Great-circle metres between points given in degrees. The arguments broadcast."""
    phi1, phi2 = np.radians(lat1), np.radians(lat2)
    half_lon = (np.radians(lon2) - np.radians(lon1)) / 2
    chord = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * np.sin(half_lon) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1.0))), np.float64)


def nearest(lat: float, lon: float, lats: Floats, lons: Floats) -> int:
    """The position of the point that is nearest to one. Those with no coordinates come last."""
    return int(np.nan_to_num(haversine(lat, lon, lats, lons), nan=np.inf).argmin())
