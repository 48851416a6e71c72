"""What the window needs of the planner beyond the public API. None of it is promised to other programs.

The window sees the open feeds through `Planner.summary`, and live data through `Planner.live_status`. It never reads
a `Region`, whose arrays are laid out for the search.
"""

# isort: off

# What the open feeds hold.
from .gtfs.model import MODES
from .planner.edges import edge_cost, edges_of
from .planner.summary import FeedSummary

# Asking: the limits on a query, and what an index for it would take.
from .index.outlook import BuildCost
from .index.settings import exact_alpha
from .network.rules import LONGEST_WALK, USUAL_END_WALK, check_walk
from .places.place import place_at
from .planner.engines import WhySearched
from .planner.planner import cost_of_index
from .planner.query import Engine
from .planner.reach import beyond_any_walk

# What a budget buys, and a trip's options at every time, so that a slider needs no new search.
from .planner.budget import affords, excess, may_hide_affordable, settled_option, undercutting
from .planner.day_profile import DayProfile, whole_date

# Listing and comparing journeys.
from .planner.comparison import folded, unused_on_all, walk_saving
from .planner.journey import Reason, legs_to_tell

# Fares: the currencies that are not money, and what the dialogs offer and report.
from .fares import POINTS, RIDES, Choice, Choices, CurrencyError, CustomFare, FareReport
from .fares.scheme import MAX_PRICE
from .fares.wording import offer_name, offer_terms

# Live data.
from .live.snapshot import PollResult
from .live.sources import LiveSource, Poller
from .live.wording import Lateness, lateness
from .planner.live import LiveStatus, runs_of
