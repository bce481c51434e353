"""A map file, of which only the part around a day is read, and that only once."""

import hashlib
from functools import lru_cache
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.files.text import open_binary
from sim.model.streets import Profile
from sim.model.travel import Floats
from sim.streets.cache import cached
from sim.streets.extract import require_osmium
from sim.streets.geometry import Area, in_space
from sim.streets.network import Network, read_network
from sim.streets.routing import Routing, route
from sim.streets.snapping import Snapper

FARTHEST_MOVE = 1000.0  # metres
WIDEST_KM = 1200.0  # legs must fit the bits that `graph` has for them

_LEAST_MARGIN_KM = 3.0
_MARGIN_SHARE = 0.25  # of the diagonal of the places
_WIDENINGS = (1, 4, 16)
_GRID_DEGREES = 0.02  # areas end on this grid, so that days in the same streets share a network
_USUAL_DETOUR = 1.4


class OffTheMapError(InputError):
    """`moved` has the metres from each place to the network; infinity if there is none."""

    def __init__(self, path: Path, moved: Floats) -> None:
        super().__init__(f"{path}: its streets do not connect the depot and the orders")
        self.moved = moved


class StreetMap:
    """The streets of a file in and around an `area`."""

    def __init__(self, path: Path, area: Area) -> None:
        require_osmium()
        self.path, self._area = path, area
        with open_binary(path) as file:
            status = path.stat()
            stamp = status.st_dev, status.st_ino, status.st_size, status.st_ctime_ns
            if stamp not in _digests:
                _digests[stamp] = hashlib.file_digest(file, "sha256").hexdigest()
        self.digest = _digests[stamp]
        self._margin = max(_LEAST_MARGIN_KM, _MARGIN_SHARE * area.diagonal)

    def network(self, profile: Profile, widening: int = 1) -> Network:
        return _network(self.path, self.digest, self._part(widening), profile)

    def moved(self, profile: Profile, places: Floats) -> Floats:
        """Return the metres from each place to the network."""
        sources = self.digest, self._part(1), profile, places
        return cached(
            np.ndarray, sources, lambda: Snapper(self.network(profile)).snapped(places).moved
        )

    def routing(self, profile: Profile, places: Floats) -> Routing:
        sources = self.digest, self._area, profile, places
        return cached(Routing, sources, lambda: self._routing(profile, places))

    def _part(self, widening: int) -> Area:
        return self._area.widened(self._margin * widening, _GRID_DEGREES)

    def _routing(self, profile: Profile, places: Floats) -> Routing:
        """Read more of the map where the way between two places may lie outside, round a bay."""
        for widening in _WIDENINGS:
            network = self.network(profile, widening)
            snapper = Snapper(network)
            snaps = snapper.snapped(places)
            has_more = widening != _WIDENINGS[-1] and network.leads_out.any()
            if has_more and snapper.is_cut_off(places, snaps):
                continue
            if snaps.moved.max() > FARTHEST_MOVE:
                raise OffTheMapError(self.path, snaps.moved)
            if (width := Area.around(places).diagonal) > WIDEST_KM:
                raise InputError(
                    f"travel.streets: the places lie {width:,.0f} km apart, and the limit is "
                    f"{WIDEST_KM:,.0f} km. Run each region alone, with read.where."
                )
            found = route(network, places, snaps)
            if not (has_more and _has_long_way_round(found, places, self._margin * widening)):
                break
        return found


_digests: dict[tuple[int, ...], str] = {}


@lru_cache(maxsize=2)
def _network(path: Path, digest: str, area: Area, profile: Profile) -> Network:
    return cached(Network, (digest, area, profile), lambda: read_network(path, area, profile))


def _has_long_way_round(found: Routing, places: Floats, margin_km: float) -> bool:
    """Tell whether a leg is longer than a usual way that goes out to the margin and back."""
    spots = in_space(places)
    for spot, lengths in zip(spots, found.lengths, strict=True):
        outside = np.hypot(np.linalg.norm(spots - spot, axis=1), 2000 * margin_km)
        if (lengths / 10 > _USUAL_DETOUR * outside).any():
            return True
    return False
