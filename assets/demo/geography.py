"""The lie of the land: the coast, the river, the neighbourhoods and the roads between them."""

SEED = 1911

#: From north to south, with the sea on the west.
COAST = (
    *(-9 + 60j, -3 + 30j, -1.2 + 22j, 0.6 + 18j, 0.7 + 16j, 1.5 + 14.4j, 1.3 + 12.6j, 1.55 + 10.7j, 1.0 + 9.2j),
    *(0.9 + 8.1j, 1.8 + 7.7j, 3.0 + 8.1j, 4.3 + 8.85j, 6.0 + 8.95j, 7.3 + 8.45j, 8.6 + 8.35j, 9.6 + 7.9j),
    *(10.15 + 7.0j, 10.35 + 6.0j, 10.0 + 4.85j, 9.0 + 4.0j, 7.7 + 3.85j, 6.5 + 4.2j, 5.2 + 4.55j, 4.1 + 5.0j),
    *(3.0 + 5.4j, 2.25 + 5.1j, 2.15 + 4.0j, 2.45 + 2.6j, 2.3 + 1.0j, 3.0 - 1.2j, 3.2 - 3.5j, 5 - 8j, 7 - 16j, 14 - 45j),
)
OPEN_SEA = (-70 - 45j, -70 + 60j)
ISLAND = (7.0 + 6.5j, 7.4 + 6.95j, 8.1 + 6.85j, 8.45 + 6.35j, 8.0 + 5.95j, 7.35 + 6.05j)

#: From the mouth upstream.
RIVER = (
    *(9.5 + 7.7j, 10.3 + 8.5j, 11.2 + 8.9j, 12.0 + 9.7j, 13.2 + 10.0j, 14.4 + 10.05j, 15.2 + 10.9j, 15.9 + 12.1j),
    *(17.3 + 12.8j, 18.8 + 12.6j, 20.4 + 13.4j, 22 + 15j, 24.5 + 15.4j, 27 + 17.5j, 31 + 18.5j, 36 + 23j),
)

#: Name, middle, and the two half-axes as one point.
PARKS = (
    ("Lantern Head", 1.5 + 8.3j, 0.9 + 0.7j),
    ("Cypress Woods", 5.3 + 12.2j, 0.75 + 0.6j),
    ("College Green", 7.25 + 10.0j, 0.6 + 0.45j),
    ("Botanic Garden", 11.7 + 10.5j, 0.75 + 0.5j),
    ("Weir Meadows", 15.4 + 10.7j, 0.9 + 0.8j),
    ("Founders Park", 13.45 + 7.95j, 0.5 + 0.45j),
    ("Quarry Park", 15.3 + 6.6j, 0.6 + 0.55j),
    ("Oakhollow Common", 13.9 + 3.3j, 0.8 + 0.65j),
    ("Saltmarsh Reserve", 7.9 + 3.95j, 1.1 + 0.4j),
    ("Gull Island", 7.75 + 6.45j, 1.0 + 0.8j),
    ("South Dunes", 2.4 + 2.4j, 0.6 + 1.7j),
    ("Halcyon Ridge", 8.5 + 14.9j, 3.6 + 1.0j),
    ("Juniper Forest", 20.2 + 7.6j, 1.3 + 2.2j),
    ("Willow Downs", 9.0 - 0.2j, 2.4 + 0.9j),
)

CENTERS = {
    # The north shore
    "Lantern Point": 1.8 + 8.3j,
    "Seacliff": 2.2 + 10.4j,
    "Driftwood Beach": 2.0 + 12.5j,
    "Fishermen's Quay": 4.2 + 9.25j,
    "Cypress Hill": 4.0 + 11.1j,
    "Larkspur": 4.3 + 13.1j,
    "Marina": 6.0 + 9.25j,
    "University": 6.3 + 11.2j,
    "Observatory": 6.8 + 13.2j,
    "Old Town": 8.3 + 8.7j,
    "Museum Quarter": 8.3 + 10.6j,
    "Highgate": 9.0 + 12.4j,
    "Cathedral Square": 9.9 + 9.6j,
    "Botanic Garden": 10.9 + 11.2j,
    "Northfield": 11.6 + 13.1j,
    "Millrace": 13.1 + 11.1j,
    "Orchard Hill": 14.2 + 12.7j,
    # Downtown and the east
    "Central": 11.1 + 7.7j,
    "Harbor Market": 10.65 + 6.1j,
    "Civic Center": 12.5 + 8.6j,
    "Foundry": 12.6 + 6.6j,
    "Riverside": 14.4 + 9.3j,
    "General Hospital": 14.4 + 7.3j,
    "Weir Meadow": 16.6 + 10.6j,
    "Eastgate": 16.4 + 8.2j,
    "Juniper Heights": 18.2 + 9.2j,
    "Stadium": 14.0 + 5.1j,
    "Quarry Hill": 16.3 + 5.7j,
    "Vineyard": 18.1 + 6.8j,
    # The south shore
    "Cannery": 10.7 + 4.3j,
    "Brickfields": 12.4 + 3.9j,
    "Oakhollow": 15.3 + 3.3j,
    "Fairground": 12.9 + 1.8j,
    "Saltmarsh": 8.8 + 3.3j,
    "Science Park": 10.1 + 1.8j,
    "Heron Cove": 6.3 + 3.95j,
    "Willowbrook": 7.5 + 1.8j,
    "Airport": 4.9 + 2.2j,
    "Sandpiper Spit": 3.1 + 5.0j,
}

#: The centers that each road passes. A point between two of them bends it.
ROADS: dict[str, tuple[str | complex, ...]] = {
    "Bayshore Drive": ("Lantern Point", 3 + 8.55j, "Fishermen's Quay", "Marina", "Old Town", "Cathedral Square"),
    "Grand Avenue": ("Highgate", "Cathedral Square", "Central", "Foundry", "Stadium", "Oakhollow"),
    "Ocean Road": ("Lantern Point", "Seacliff", "Driftwood Beach"),
    "College Avenue": ("Seacliff", "Cypress Hill", "University", "Museum Quarter", "Cathedral Square"),
    "Ridge Road": ("Driftwood Beach", "Larkspur", "Observatory", "Highgate", "Northfield", "Orchard Hill"),
    "Cypress Street": ("Fishermen's Quay", "Cypress Hill", "Larkspur"),
    "Telescope Road": ("Marina", "University", "Observatory"),
    "Gallery Street": ("Old Town", "Museum Quarter", "Highgate"),
    "Garden Road": ("Cathedral Square", "Botanic Garden", "Northfield"),
    "Mill Road": ("Museum Quarter", "Botanic Garden", "Millrace", "Orchard Hill"),
    "Bridge Street": ("Millrace", "Civic Center", "Foundry", "Brickfields", "Fairground"),
    "Market Street": ("Central", "Civic Center", "Riverside", "Weir Meadow"),
    "Weir Road": ("Orchard Hill", "Weir Meadow", "Juniper Heights", "Vineyard"),
    "Harbor Boulevard": ("Central", "Harbor Market", "Cannery", "Saltmarsh", "Heron Cove", "Sandpiper Spit"),
    "Mercy Avenue": ("Harbor Market", "Foundry", "General Hospital", "Eastgate", "Juniper Heights"),
    "Kiln Way": ("Cannery", "Brickfields", "Stadium", "Quarry Hill", "Vineyard"),
    "Chestnut Street": ("Riverside", "General Hospital", "Stadium"),
    "Quarry Road": ("Weir Meadow", "Eastgate", "Quarry Hill", "Oakhollow", "Fairground"),
    "Airport Road": ("Fairground", "Science Park", "Willowbrook", "Airport", 3.4 + 3.2j, "Sandpiper Spit"),
    "Faraday Street": ("Cannery", "Science Park"),
    "Heron Lane": ("Heron Cove", 5.9 + 2.9j, "Airport"),
    "Willow Lane": ("Saltmarsh", "Willowbrook"),
}

PIERS = {
    "Marina Pier": 5.97 + 9.03j,
    "Heron Cove Pier": 6.35 + 4.17j,
    "Harbor Market Pier": 10.42 + 6.1j,
    "Old Town Pier": 8.3 + 8.47j,
    "Gull Island Pier": 7.75 + 6.88j,
    "Sandpiper Spit Pier": 3.12 + 5.3j,
    "Lantern Point Pier": 1.9 + 7.95j,
}

#: Stations beyond the last bus.
VILLAGES = {"Sorrel Falls": 19.3 + 11.9j}
