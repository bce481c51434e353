"""Reading the roads of one area from an OpenStreetMap file."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from sim.errors import InputError, missing_extra
from sim.files.text import head, is_gzipped
from sim.streets.geometry import Area
from sim.streets.profiles import Access, Road, Rules

OSM_PER_DEGREE = 10_000_000
NO_PLACE = 2**31 - 1  # osmium's coordinate for a node that the file lacks
# No way is so long, so one that begins farther out is passed over without a look at its nodes.
_LONGEST_WAY_KM = 50.0


class Restriction(NamedTuple):
    """Its members, by their ids. It goes through either a node or some ways."""

    kind: str
    origins: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    targets: list[int]


@dataclass
class Extract:
    """`nodes` has the id, x and y of each node of each way in turn, and `sizes` their numbers."""

    ways: list[int] = field(default_factory=list)
    roads: list[Road] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    nodes: "array[int]" = field(default_factory=lambda: array("q"))
    barriers: dict[int, Access] = field(default_factory=dict)
    restrictions: list[Restriction] = field(default_factory=list)


def require_osmium() -> Any:
    try:
        import osmium
    except ImportError:
        raise missing_extra("travel.streets", "streets") from None
    return osmium


def read_extract(path: Path, area: Area, rules: Rules) -> Extract:
    reader = _Reader(path, area, rules)
    try:
        return reader.read()
    except (RuntimeError, ValueError, IndexError, reader.osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path}: is cut off or damaged ({str(error)[:200]}). Download the extract again."
        ) from None


def _format_of(path: Path) -> str:
    """Go by the content, since a download often has another name."""
    start, is_packed = head(path, 4096), is_gzipped(path)
    if b"OSMHeader" in start[:32]:
        if is_packed:
            raise InputError(f"{path}: is an .osm.pbf file that has been gzipped; unpack it")
        return "pbf"
    if start.startswith(b"BZh"):
        return "osm.bz2"
    if b"<osm" in start.replace(b"\0", b""):
        return "osm.gz" if is_packed else "osm"
    raise InputError(
        f"{path}: is not an OpenStreetMap file. Give travel.streets an .osm.pbf or .osm extract."
    )


class _Reader:
    def __init__(self, path: Path, area: Area, rules: Rules) -> None:
        self.osmium, self._area, self._rules = require_osmium(), area, rules
        # osmium would fetch a name that reads like a URL, which an absolute path never does.
        self._file = self.osmium.io.File(path.absolute(), _format_of(path))
        self._outskirts = area.widened(_LONGEST_WAY_KM)
        self._locations = self.osmium.index.create_map("flex_mem")
        self._locator = self.osmium.NodeLocationsForWays(self._locations)
        self._locator.ignore_errors()
        self._found = Extract()

    def read(self) -> Extract:
        """Nodes have a pass of their own, since an export from Overpass may have them last."""
        kinds, with_key = self.osmium.osm, self.osmium.filter.KeyFilter
        for node in self._objects(kinds.NODE, self._locator, with_key("barrier")):
            if (access := self._rules.barrier(dict(node.tags))) != Access.OPEN:
                self._found.barriers[node.id] = access
        filters = with_key("highway").enable_for(kinds.WAY), self._locator
        for item in self._objects(kinds.WAY | kinds.RELATION, *filters):
            if item.is_way():
                self._add_way(item)
            elif item.tags.get("type", "").startswith("restriction"):
                self._add_restriction(item)
        return self._found

    def _objects(self, kinds: Any, *handlers: Any) -> Iterator[Any]:
        with self.osmium.io.Reader(self._file, kinds) as reader:
            yield from self.osmium.OsmFileIterator(reader, *handlers)

    def _add_way(self, way: Any) -> None:
        if len(way.nodes) < 2 or way.deleted:
            return
        first = way.nodes[0].location
        if first.valid() and not self._outskirts.meets(*[first.lon, first.lat] * 2):
            return
        nodes = [(node.ref, node.x, node.y) for node in way.nodes]
        if min(nodes)[0] < 0:
            nodes = [self._new_nodes.get(node[0], node) for node in nodes]
        if not (placed := [node for node in nodes if node[1] != NO_PLACE]):
            return
        _, xs, ys = zip(*placed, strict=True)
        box = (side / OSM_PER_DEGREE for side in (min(xs), min(ys), max(xs), max(ys)))
        if self._area.meets(*box) and (road := self._rules.road(dict(way.tags))):
            self._found.ways.append(way.id)
            self._found.roads.append(road)
            self._found.sizes.append(len(nodes))
            self._found.nodes.extend([figure for node in nodes for figure in node])

    @cached_property
    def _new_nodes(self) -> dict[int, tuple[int, int, int]]:
        """An editor gives negative ids to what is not yet uploaded, and osmium's index has none."""
        nodes = (node for node in self._objects(self.osmium.osm.NODE) if node.id < 0)
        return {node.id: (node.id, node.location.x, node.location.y) for node in nodes}

    def _add_restriction(self, relation: Any) -> None:
        if kind := self._rules.restriction(dict(relation.tags)):
            members = [((member.role, member.type), member.ref) for member in relation.members]
            parts = ("from", "w"), ("via", "n"), ("via", "w"), ("to", "w")
            ids = ([ref for part, ref in members if part == wanted] for wanted in parts)
            self._found.restrictions.append(Restriction(kind, *ids))
