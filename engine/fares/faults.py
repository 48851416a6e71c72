"""What a notice can say about a feed's fares. `example` is the value in the first faulty row, in quotes."""

from ..messages import Code


class FareFault(Code):
    """A row that is left out or looks wrong, and what follows for the prices."""

    # Any fare file
    BAD_CURRENCY = "{example} is not a currency code, so the price is left out."
    BAD_AMOUNT = "{example} is not a clear amount, so the price is left out."
    NEGATIVE_PRICE = "The price {example} is negative, so it is left out."
    UNKNOWN_COLUMN = "The column {column} is not understood, so prices that rest on its rows are estimates."
    NO_RATE = "A price is in {example}, for which no rate is given, so it is left out."
    PRICE_TOO_HIGH = "The price {example} is over the limit of {limit}, so it is left out."
    BAD_ALLOWANCE = "How long {example} lasts, or how many rides it holds, is not understood, so no agenda buys it."

    # Fares v1
    RULES_NAME_NO_FARE = "No rule names a fare_id, so the feed's fares are not used."
    CONCESSION_FARE = "The fare {example} is named as a concession, so it is sold only to that rider category."
    FARE_OF_CATEGORIES = "The fare {example} is given only to other riders than adults, so it is sold only to them."
    NO_FARE_ID = "A fare has no fare_id, so it is left out."
    REPEATED_FARE = "The fare {example} is given twice. The first is used."
    BAD_TRANSFER_LIMIT = "The fare {example} has a bad transfers or transfer_duration, so it is left out."
    SOLE_AGENCY_ASSUMED = "The agency {example} is unknown. The fare is used for the feed's only one."
    UNKNOWN_AGENCY = "The agency {example} is unknown, so its fare covers no ride."
    BAD_CATEGORY_PRICE = "The fare {example} is unknown or has no category here, so the price is left out."
    FARE_WITHOUT_RULES = (
        "A fare with no rules matches every ride, so dearer fares are never charged and prices may be too low. The "
        "cheapest is {example}."
    )
    NO_TIME_TO_TRANSFER = "The fare {example} allows transfers, but its transfer_duration of 0 leaves no time for one."
    UNKNOWN_FARE = "The fare {example} is unknown or unusable, so its rule is left out."
    EMPTY_CONTAINED_ZONE = "No stop is in the zone {example}, so no ride passes it."
    RULE_OF_UNKNOWN_ROUTE = "The route {example} is unknown, so the rule matches no ride."
    EMPTY_ZONE = "No stop is in the zone {example}, so the rule matches no ride."

    # Fares v2
    CONCESSION_PRODUCT = "The product {example} is named as a concession, so it is sold only to that rider category."
    NO_PRODUCT_ID = "A product has no fare_product_id, so it is left out."
    REPEATED_PRODUCT = "The product {example} is given twice. The first is used."
    NO_DEFAULT_CATEGORY = "No category is the default, so the dearest is used: {example}."
    BAD_PRIORITY = "The rule_priority {example} is not a whole number, so the rule's legs are unpriced."
    LEG_OF_UNKNOWN_PRODUCT = "The product {example} is unknown or unusable, so the rule gives no price."
    EMPTY_NETWORK = "No route is in the network {example}, so the rule matches no ride."
    EMPTY_AREA = "No stop is in the area {example}, so the rule matches no ride."
    UNKNOWN_TIMEFRAME = "There is no usable timeframe {example}, so the rule matches no ride."
    BAD_FLAG = "The {column} {example} is neither 0 nor 1, so it is taken as 0."
    UNKNOWN_LEG_GROUP = "The leg group {example} is unknown, so the rule matches no transfer."
    TRANSFER_OF_UNKNOWN_PRODUCT = "The product {example} is unknown or unusable, so the rule is left out."
    BAD_TRANSFER_COUNT = "The transfer_count {example} is not valid, so the rule is left out."
    BAD_DURATION_LIMIT = "The duration_limit or its type is not valid, so the rule is left out."
    BAD_TRANSFER_TYPE = "The fare_transfer_type {example} is not valid, so the rule is left out."
    NO_DURATION_TYPE = "A duration_limit has no type, so it is taken from departure to departure."
    TOP_UP_PRODUCT = "The product {example} is the price of a transfer, so it is not sold for a first leg."
    JOIN_OF_TWO_NETWORKS = "A join rule must name the same network twice, so this one is left out."
    JOIN_AT_UNKNOWN_STOP = "The stop {example} is unknown, so the rule is left out."
    JOIN_LACKS_STOP = "A join rule must name both stops or neither, so this one is left out."
    NETWORK_OF_UNKNOWN_ROUTE = "The route {example} is unknown, so the row is left out."
    BAD_STOP_AREA = "The stop {example} is unknown or has no area here, so the row is left out."
    BAD_TIMEFRAME = "The times of {example} are not a part of one day, so the row is left out."
    UNKNOWN_SERVICE = "The service {example} is unknown, so the row is left out."
    # The next two are the `cause` in the two after them.
    DRAFT_COLUMNS = "it uses columns from a draft of the standard ({columns})"
    NO_PRICES = "no leg rule gives a usable price for any route"
    V1_IN_PLACE_OF_V2 = "Fares v1 is used, because Fares v2 is unusable here: {cause}."
    V2_UNUSABLE = "The feed's rides are unpriced, because Fares v2 is unusable here: {cause}."
    NEGATIVE_TOTAL = "Discounts could make a total negative, so no leg or transfer is counted below zero."
    UNUSED_PRODUCT = "No rule uses the product {example}, so holding it changes no price."
