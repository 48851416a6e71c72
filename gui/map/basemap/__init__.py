"""The map of an OpenStreetMap extract: land, water, streets and their names."""
