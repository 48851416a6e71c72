"""Which district and which town a point lies in. An extract gives only their centres, so this is an estimate."""

import math

import numpy as np

from ..arrays import Floats
from ..streets import DISTRICT, Names
from ..streets.vicinity import METRES_PER_DEGREE

#: The metres that a centre reaches. A point goes to the centre of whose reach it needs the least share.
_DISTRICT_REACH = 1500
_TOWN_REACH = {"City": 14_000, "Town": 3500}
_AT_ONCE = 2000


class _Centres:
    def __init__(self, names: Names, reaches: dict[int, int]) -> None:
        rows = sorted(reaches, key=names.lat.item)
        self._names = [*(names.name[row] for row in rows), ""]
        self._lat, self._lon = names.lat[rows], names.lon[rows]
        self._reach = np.array([reaches[row] for row in rows]) / METRES_PER_DEGREE
        self._longest = self._reach.max(initial=0)

    def nearest(self, lat: Floats, lon: Floats) -> list[str]:
        found, placed = np.full(len(lat), -1), lat.argsort()[: np.count_nonzero(lat == lat)]  # NaN sorts last
        for start in range(0, len(placed), _AT_ONCE):
            points = placed[start : start + _AT_ONCE]
            south, north = lat[points[0]], lat[points[-1]]
            band = slice(*self._lat.searchsorted((south - self._longest, north + self._longest)))
            if band.start < band.stop:
                east = (lon[points, None] - self._lon[band]) * math.cos(math.radians(south))
                share = np.hypot(lat[points, None] - self._lat[band], east) / self._reach[band]
                found[points] = np.where(share.min(axis=1) <= 1, band.start + share.argmin(axis=1), -1)
        return [self._names[each] for each in found.tolist()]


class Districts:
    """A name is "" where no centre is near."""

    def __init__(self, names: Names) -> None:
        rows = [row for row, kind in enumerate(names.kind) if kind == DISTRICT]
        towns = {row: _TOWN_REACH[names.category[row]] for row in rows if names.category[row] in _TOWN_REACH}
        self._districts, self._towns = _Centres(names, dict.fromkeys(rows, _DISTRICT_REACH)), _Centres(names, towns)
        self._box = [(each.min(initial=np.inf), each.max(initial=-np.inf)) for each in names.street_points[:2]]

    def around(self, lat: Floats, lon: Floats) -> list[tuple[str, str]]:
        """Each point's district, or failing that its town, and its town."""
        (south, north), (west, east) = self._box
        # Beyond the extract's streets, a point may well be in a town that the extract does not have.
        margin = _DISTRICT_REACH / METRES_PER_DEGREE / 3
        is_inside = (south - margin <= lat) & (lat <= north + margin) & (west - margin <= lon) & (lon <= east + margin)
        towns = self._towns.nearest(np.where(is_inside, lat, np.nan), lon)
        return [(own or town, town) for own, town in zip(self._districts.nearest(lat, lon), towns, strict=True)]

    def district(self, lat: float, lon: float) -> str:
        """One point's district, or failing that its town."""
        return self._districts.nearest(np.array([lat]), np.array([lon]))[0] or self.town(lat, lon)

    def town(self, lat: float, lon: float) -> str:
        """The town of one point of the extract."""
        return self._towns.nearest(np.array([lat]), np.array([lon]))[0]
