"""What the window needs of the engine beyond its public API. None of it is promised to other programs.

The window may import only `farewise.engine`, this module, `inspection` and `startup`.
"""

from .arrays import Flags, Floats, Integers, Ints, offsets
from .cities import (
    Catalogue,
    City,
    CityStore,
    Endpoint,
    Extract,
    KeyNeeded,
    KeyRing,
    Listing,
    Refresh,
    download_feed,
    get_feed,
    get_streets,
    open_catalogue,
    open_extracts,
    start_upcoming,
)
from .cities.extracts import COVERING
from .download import Address, is_web_address, size_of
from .fares import POINTS, RIDES, Choice, Choices, CurrencyError, CustomFare, FareReport, UnusedChoice
from .geo import EARTH_RADIUS, haversine
from .gtfs.model import MODES, Feed
from .index.settings import exact_alpha
from .live.situation import Delivery, Situation
from .live.sources import LiveSource, Poller
from .live.wording import ON_TIME, lateness
from .network.rules import LONGEST_WALK, USUAL_END_WALK, check_walk
from .places.place import place_at
from .planner.alternatives import EARLIER, LATER
from .planner.budget import affords, excess, may_hide_affordable, settled_option, undercutting
from .planner.comparison import folded, unused_on_all, walk_saving
from .planner.journey import legs_to_tell
from .planner.planner import should_index
from .planner.query import Engine
from .planner.reach import NearestStop, ReachedArea, beyond_any_walk
from .streets import CREDIT, DISTRICT, LANDMARK, MapFeatures, Names, Streets
from .streets.basemap.building import OFFSHORE
from .streets.osm.clipping import Geometries
from .text import parse_amount, parse_date, parse_json, parse_time
from .text.quoting import one_line
from .text.signs import bound_for
from .text.times import DAY
from .text.timescale import Timescale
