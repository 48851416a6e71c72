"""What a notice can say about a feed's files. `example` is the value in the first faulty row, in quotes."""

from ..messages import Code


class FeedFault(Code):
    """A fault that reading works around, and how."""

    # What was opened
    ARCHIVE_LEFT_OUT = "{archive} is left out, as {error}"
    FILES_NOT_READ = "Not read in {path}: {files}"
    MANY_FILES_NOT_READ = "Not read in {path}: {files} and {count:,} more"
    FEED_RENAMED = "Another feed is named {wanted}, so {path} is named {name}"
    EDITIONS = "This and {others} are editions of one feed. Each date uses only the one in force"

    # Any file
    FILE_LEFT_OUT = "The file is left out: {error}"
    LONG_ROW_LEFT_OUT = "A row has more cells than the header has names, and is left out: {example}"
    LONG_ROW_TRIMMED = (
        "A row has more cells than the header has names, and keeps only the values that are certain: {example}"
    )
    UNKNOWN_CHOICE = "The {column} {example} is unknown, and counts as 0"
    NO_ID = "A row has no {column}, and is left out"
    REPEATED_ID = "The {column} {example} is used again, and the later row is left out"

    # agency.txt and routes.txt
    UNKNOWN_AGENCY_TIMEZONE = "The time zone {example} is unknown"
    TIMEZONES_DIFFER = "The time zone {example} differs from the first agency's, which holds for the whole feed"
    NO_TIMEZONE = "No agency has a known time zone, so times are taken to be UTC"
    UNKNOWN_AGENCY = "The agency {example} is not in agency.txt, and counts as an operator of its own"
    UNKNOWN_ROUTE_TYPE = 'The route_type {example} is unknown, so the mode is "other"'

    # stops.txt
    UNKNOWN_LOCATION_TYPE = "The location_type {example} is unknown, and counts as a stop"
    NOT_MARKED_AS_STOP = "Trips call at {example}, which is not marked as a stop. The calls are kept"
    UNKNOWN_PARENT = "The parent_station {example} is not a station in this file, and is ignored"
    NO_POSITION = "The stop {example} has no usable position. It keeps its service, but has no walks"
    POSITION_OF_STATION = "The stop {example} has no usable position, and takes its station's"
    UNKNOWN_STOP_TIMEZONE = "The time zone {example} is unknown, and is ignored"

    # calendar.txt and calendar_dates.txt
    MISSPELT_SERVICE = "The service {example} is spelt differently in calendar.txt, so this date is not removed from it"
    DAY_FIRST = "The date {example} is read with the day first, as other dates show"
    MONTH_FIRST = "The date {example} is read with the month first, as other dates show"
    BAD_START_DATE = "The start_date {example} is not a date, so the row is left out"
    BAD_END_DATE = "The end_date {example} is not a date, so the row is left out"
    SERVICE_ENDS_FIRST = "The service {example} ends before it starts"
    BAD_WEEKDAY = "A weekday is {example}, not 0 or 1, and counts as 0"
    BLANK_WEEKDAY = "A weekday of the service {example} is blank, and counts as 0"
    BAD_DATE = "{example} is not a date, so the row is left out"
    BAD_EXCEPTION_TYPE = "The exception_type {example} is not 1 or 2, so the row is left out"
    ADDED_AND_REMOVED = "The date {example} is both added and removed, and counts as removed"

    # trips.txt and frequencies.txt
    UNKNOWN_ROUTE = "The route {example} is not in routes.txt, so the trip is left out"
    UNKNOWN_SERVICE = "The service {example} is in neither calendar file, so the trip is left out"
    SERVICE_NEVER_RUNS = "The service {example} runs on no date, so neither does the trip"
    TOO_FEW_CALLS = "The trip {example} has fewer than two usable calls, and is left out"
    PERIOD_PAST_MIDNIGHT = "A period of the trip {example} ends after midnight, so 24 hours are added"
    PERIOD_OF_UNKNOWN_TRIP = "The trip {example} is not a usable trip, so the row is left out"
    BAD_HEADWAY = "The headway {example} is not a positive number of seconds, so the row is left out"
    BAD_PERIOD = "A period of {example} has bad times, and is left out"

    # stop_times.txt and booking_rules.txt
    UNKNOWN_TRIP = "The trip {example} is not in trips.txt, so the call is left out"
    NO_STOP = "A call has no stop_id, as in on-demand service, and is left out"
    UNKNOWN_STOP = "The stop {example} is not in stops.txt, so the call is left out"
    BAD_SEQUENCE = "The stop_sequence {example} is not a whole number, so the call is left out"
    ONLY_A_WINDOW = (
        "A call of the trip {example} is on demand, with a pickup window and no time, so the call is left out"
    )
    REPEATED_SEQUENCE = "The trip {example} uses a stop_sequence twice, and the later row is left out"
    BAD_TIME = "The {column} {example} is not a time up to {hours}:00:00. The call keeps its other time, or is left out"
    CLOCK_RESTARTS = "The trip {example} starts its clock again at midnight, so 24 hours are added"
    DEPARTS_BEFORE_ARRIVAL = "The trip {example} departs before it arrives at one end, so the unused time is ignored"
    TIME_RUNS_BACKWARDS = "Time runs backwards in the trip {example}, so the call is left out"
    REPEATED_TIME = (
        "The trip {example} repeats a time where no vehicle could be so fast, so the call's time is estimated"
    )
    UNTIMED_END = "The trip {example} starts or ends with no time, so those calls are left out"
    UNKNOWN_BOOKING_RULE = (
        "The booking rule {example} is not in booking_rules.txt, so the ride only says that it must be booked"
    )
    BAD_PRIOR_NOTICE = "The prior notice of the rule {example} cannot be read, and is left out"

    # transfers.txt
    UNKNOWN_TRANSFER_TYPE = "The transfer_type {example} is unknown, so the row is left out"
    RULE_OF_UNKNOWN_STOP = "The stop {example} is not a usable stop of the feed, so the row is left out"
    RULE_OF_UNKNOWN_ROUTE = "The route {example} is not a usable route of the feed, so the row is left out"
    RULE_OF_UNKNOWN_TRIP = "The trip {example} is not a usable trip of the feed, so the row is left out"
    RULE_LACKS_TRIP = "A rule of type {example} does not name both trips, so the row is left out"
    RULE_NAMES_NOTHING = "A rule names neither both stops nor any route or trip, so the row is left out"
    BAD_MINIMUM_TIME = "The min_transfer_time {example} is not a time in seconds, so the row is left out"
    MINIMUM_TIME_IGNORED = "The min_transfer_time {example} is not a time in seconds, and is ignored"
    RULES_DISAGREE = "Two rules for the same change disagree, and only the stricter holds"
    RULE_PLACED = "A rule lacks a stop, and is taken to hold where its trips or routes meet"
    RULE_HAS_NO_PLACE = "A rule lacks a stop, and its trips or routes do not meet, so the row is left out"
    TRIP_NOT_AT_RULE = "The trip {example} does not call where its rule says, so the rule has no effect"
    ROUTE_NOT_AT_RULE = "The route {example} does not call where its rule says, so the rule has no effect"
    TRIP_NOT_AT_TYPE_5_RULE = "The trip {example} does not call where its rule says"
    ROUTE_NOT_AT_TYPE_5_RULE = "The route {example} does not call where its rule says"
    CANNOT_GO_ON = "No vehicle can go on from the trip {example} as its rule of type 4 says, so the rule is left out"

    # pathways.txt
    UNKNOWN_PATHWAY_END = "The location {example} is not in stops.txt, so the pathway is left out"
    UNKNOWN_PATHWAY_MODE = "The {column} {example} is unknown, and counts as a walkway"
    LENGTHS_IN_FEET = "The lengths are over three times the distances between their ends, so they are read as feet"
    BAD_PATHWAY_DIRECTION = "The {column} {example} is not 0 or 1. Only an exit gate is then one-way"
    BAD_MEASURE = "The {column} {example} is not usable"
    PLATFORMS_NOT_JOINED = (
        "The pathways of the station {example} do not join all its platforms. Straight lines join the rest"
    )

    # feed_info.txt and translations.txt
    FEED_ENDS_FIRST = "The feed_end_date {example} is before the feed_start_date, so both are ignored"
    UNCLEAR_DATE = "{example} is not plainly a date, and is ignored"
    TRANSLATES_NOTHING = "A row has neither a record_id nor a field_value, and is left out"

    # The fare files as text. What their rows mean is checked in `fares`.
    EMPTY_FILE = "The file has no rows"
    EMPTY_FARE_RULES = "The file has no rows, so every fare fits every ride"
    EMPTY_ESSENTIAL_FILE = "The file has no rows, so no ride is priced by {files:or}"
    MISSING_ESSENTIAL_FILE = "The file is missing, so no ride is priced by {files:or}"
    UNUSABLE_FARE_FILE = "{error}. It is left out"
    UNUSABLE_FARES = "{error}. Prices could be wrong, so all of {fares} is left out"
    LONG_ROW_LINES_UP = "A row has more cells than the header has names, but its values line up"
    LONG_ROW_NAMES_ZONES = (
        "A row has {cells} cells under a header of {names} names ({example}). The last two are read as origin_id and "
        "destination_id, as they are zones of stops.txt"
    )
    LONG_ROW_LOSES_FARE = (
        "A row has {cells} cells under a header of {names} names ({example}). Its whole fare is left out"
    )
    LONG_ROW_LOSES_FILE = (
        "A row has {cells} cells under a header of {names} names ({example}). Nothing shows what the others mean. It "
        "is left out"
    )
    LONG_ROW_LOSES_FARES = (
        "A row has {cells} cells under a header of {names} names ({example}). Nothing shows what the others mean. "
        "Prices could be wrong, so all of {fares} is left out"
    )

    # A CSV of edges
    EDGE_LACKS_END = "An edge lacks one of its ends, and is left out"
    BAD_EDGE_VALUE = (
        "The {column} {example} is not plainly a whole number from 0 to {largest:,}, so the edge is left out"
    )
    EDGE_RUNS_BACKWARDS = "An edge arrives before it departs, and is left out"
    VERTEX_MOVED = "The vertex {example} is given another position, and keeps its first"
    VERTEX_NOT_PLACED = "The vertex {example} has no usable position, and is not drawn"
    AUTOMATIC_LAYOUT = "No row has usable coordinates, so the layout is automatic"
