"""The files that are read from a feed, and their columns."""

from ..text import Layout

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# What riders read. A translation finds its stop by such a text, too.
_PROSE = frozenset(
    (
        *("agency_name", "stop_name", "stop_code", "platform_code", "route_short_name", "route_long_name"),
        *("trip_headsign", "trip_short_name", "stop_headsign", "message", "phone_number", "booking_url", "info_url"),
        *("translation", "field_value", "trans_id", "feed_publisher_name", "feed_version", "fare_name"),
        *("fare_product_name", "fare_media_name", "rider_category_name", "rider_category_description"),
    )
)


def _columns(required: str, optional: str = "") -> Layout:
    return Layout(required.split(), optional.split(), prose=_PROSE)


def _fare_file(*telling: str) -> Layout:
    """Any one of these columns marks the header. What is required of a fare file is for the tariffs to say."""
    return Layout((), telling, keep_others=True, prose=_PROSE)


FARES_V1 = {
    "fare_attributes": _fare_file("fare_id", "price"),
    "fare_rules": _fare_file("fare_id"),
    "fare_rider_categories": _fare_file("fare_id", "rider_category_id"),
}
FARES_V2 = {
    "fare_products": _fare_file("fare_product_id", "amount"),
    "fare_leg_rules": _fare_file("fare_product_id", "leg_group_id", "network_id", "from_area_id"),
    "fare_leg_join_rules": _fare_file("from_network_id", "to_network_id"),
    "fare_transfer_rules": _fare_file("fare_transfer_type", "from_leg_group_id", "to_leg_group_id"),
    "fare_media": _fare_file("fare_media_id"),
    "rider_categories": _fare_file("rider_category_id"),
    "timeframes": _fare_file("timeframe_group_id", "service_id"),
    "areas": _fare_file("area_id"),
    "stop_areas": _fare_file("area_id", "stop_id"),
    "networks": _fare_file("network_id"),
    "route_networks": _fare_file("network_id", "route_id"),
}
LAYOUTS = {
    "agency": _columns("", "agency_timezone agency_id agency_name"),
    "stops": _columns(
        "stop_id",
        "stop_name stop_lat stop_lon zone_id location_type parent_station stop_timezone platform_code stop_code "
        "wheelchair_boarding stop_access",
    ),
    "routes": _columns(
        "route_id", "agency_id route_short_name route_long_name route_type route_color route_text_color network_id"
    ),
    "trips": _columns(
        "route_id service_id trip_id",
        "trip_headsign trip_short_name shape_id wheelchair_accessible block_id direction_id",
    ),
    "stop_times": _columns(
        "trip_id stop_id stop_sequence",
        "arrival_time departure_time pickup_type drop_off_type shape_dist_traveled stop_headsign timepoint "
        "start_pickup_drop_off_window end_pickup_drop_off_window pickup_booking_rule_id drop_off_booking_rule_id",
    ),
    "calendar": _columns("service_id start_date end_date " + " ".join(WEEKDAYS)),
    "calendar_dates": _columns("service_id date exception_type"),
    "frequencies": _columns("trip_id start_time end_time headway_secs", "exact_times"),
    "transfers": _columns(
        "transfer_type", "from_stop_id to_stop_id from_route_id to_route_id from_trip_id to_trip_id min_transfer_time"
    ),
    "pathways": _columns("from_stop_id to_stop_id", "pathway_mode is_bidirectional length traversal_time stair_count"),
    "booking_rules": _columns(
        "booking_rule_id",
        "prior_notice_duration_min prior_notice_last_day prior_notice_last_time phone_number booking_url info_url "
        "message",
    ),
    "translations": _columns("translation", "table_name field_name record_id field_value trans_id"),
    "feed_info": _columns("", "feed_publisher_name feed_start_date feed_end_date feed_version feed_lang"),
    "shapes": _columns("shape_id shape_pt_lat shape_pt_lon shape_pt_sequence"),
    **FARES_V1,
    **FARES_V2,
}
