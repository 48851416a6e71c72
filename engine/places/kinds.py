"""Kinds of place, and the everyday words for them: "chemist", "train station", "tesco near maindee"."""

import re
from typing import NamedTuple

from .words import fold


class Kind(NamedTuple):
    """What some words ask for: the map's landmarks of these categories, and the stops of these modes."""

    group: str  # a `Place.category`
    categories: tuple[str, ...]
    words: tuple[str, ...]
    modes: tuple[str, ...] = ()


def _kind(group: str, categories: str, words: str, modes: str = "") -> Kind:
    own = tuple(filter(None, categories.split(", ")))
    return Kind(group, own, tuple(map(fold, words.split(", "))), tuple(modes.split()))


_KINDS = (
    _kind(
        "health",
        "Pharmacy, Chemist",
        "pharmacy, chemist, drugstore, drug store, farmacia, pharmacie, Apotheke, apteekki",
    ),
    _kind("health", "Hospital", "hospital, A&E, emergency room, ospedale, hôpital, Krankenhaus, sairaala"),
    _kind("health", "Doctor, Clinic", "doctor, GP, surgery, clinic, health centre, medico, médecin, Arzt"),
    _kind("health", "Dentist", "dentist, dentista, dentiste, Zahnarzt"),
    _kind("shop", "Supermarket", "supermarket, supermercato, supermercado, supermarché, Supermarkt"),
    _kind("shop", "Supermarket, Convenience store, Greengrocer", "groceries, grocery, grocery store, food shop"),
    _kind("shop", "Convenience store, Newsagent, Kiosk", "corner shop, convenience store"),
    _kind("shop", "Bakery", "bakery, baker, panetteria, padaria, panadería, boulangerie, Bäckerei"),
    _kind("shop", "Shopping centre, Retail park", "shopping centre, shopping center, mall, shopping mall"),
    _kind("shop", "Off-licence", "off-licence, liquor store, bottle shop"),
    _kind("shop", "DIY shop, Hardware shop", "DIY, hardware store"),
    _kind("shop", "Hairdresser", "hairdresser, barber, hair salon"),
    _kind("shop", "Laundry", "launderette, laundromat"),
    _kind("shop", "Department store, Marketplace, Bookshop, Butcher, Florist, Optician", "shop"),
    _kind("food", "Cafe", "café, coffee, coffee shop, caffè, kahvila"),
    _kind("food", "Restaurant", "restaurant, ristorante, restaurante, ravintola"),
    _kind("food", "Fast food", "fast food, takeaway, takeout"),
    _kind("food", "Pub, Bar", "pub, bar"),
    _kind("school", "School", "school, scuola, escola, escuela, école, Schule, koulu"),
    _kind("school", "University, College", "university, uni, college, università, universidade, Universität"),
    _kind("school", "Kindergarten, Childcare", "nursery, kindergarten, daycare"),
    _kind("school", "Library", "library, biblioteca, bibliothèque, Bibliothek, kirjasto"),
    _kind("park", "Park, Garden", "park, parco, parque, parc, puisto"),
    _kind("hotel", "Hotel, Hostel, Guest house, Motel", "hotel, hostel, B&B, albergo, hotelli"),
    _kind("parking", "Car park", "car park, parking, parking lot, parcheggio, Parkplatz"),
    _kind("fuel", "Filling station", "petrol, petrol station, gas station, fuel, Tankstelle"),
    _kind("rail", "Station", "train station, railway station, rail station, train, railway", "rail"),
    _kind(
        "metro",
        "Metro station",
        "metro, metro station, subway station, underground, tube, tube station, U-Bahn",
        "metro",
    ),
    _kind("rail", "Station, Metro station", "station, stazione, estação, estación, gare, Bahnhof, asema", "rail metro"),
    _kind("tram", "", "tram, tram stop, streetcar", "tram"),
    _kind("bus", "", "bus stop", "bus"),
    _kind("bus", "Bus station", "bus station, coach station"),
    _kind("ferry", "Ferry terminal", "ferry, ferry terminal", "ferry"),
    _kind("air", "Airport", "airport, aeroporto, aeropuerto, aéroport, Flughafen, lentoasema"),
    _kind("", "Post office", "post office, poste, correios, correos, Postamt"),
    _kind("", "Police", "police, police station"),
    _kind("", "Toilets", "toilet, loo, restroom, WC"),
    _kind("", "Cinema", "cinema, movies, movie theater, Kino"),
    _kind("", "Fitness centre, Sports centre", "gym, leisure centre"),
    _kind("", "Swimming pool", "pool, swimming"),
    _kind("", "Place of worship", "place of worship"),
)
_BY_WORDS = {words: kind for kind in _KINDS for words in kind.words if words != "shop"}
_GROUPS = {category: kind.group for kind in reversed(_KINDS) for category in kind.categories}

#: These serve a greater place and often have its name, but are seldom where a rider is bound.
ANCILLARY = frozenset(
    (
        "Car park",
        "Filling station",
        "Car wash",
        "Charging station",
        "Bicycle rental",
        "Car sharing",
        "Taxi",
        "Parcel locker",
    )
)

_NEAREST = re.compile(r"^(?:(?:the|an?|nearest|closest|nearby) )+| (?:nearby|near me)$")
_NEAR = re.compile(
    r"\s(?:near(?: to)?|close to|next to|vicino (?:a|al|alla)|perto d[aeo]|cerca de|près d[eu]|nahe)\s", re.I
)


def kind_named(text: str) -> Kind | None:
    """The kind that all of a text asks for, such as "the nearest chemists"."""
    words = _NEAREST.sub("", fold(text))
    forms = words, words.removesuffix("s"), re.sub("ies$", "y", words)
    return next((_BY_WORDS[form] for form in forms if form in _BY_WORDS), None)


def everyday_words(category: str) -> list[str]:
    """What else a landmark of this category is called."""
    return [words for kind in _KINDS if category in kind.categories for words in kind.words]


def group_of(category: str) -> str:
    """The `Place.category` of a landmark."""
    return _GROUPS.get(category, "shop" if category.lower().endswith("shop") else "")


def split_at_near(text: str) -> tuple[str, str]:
    """What is wanted and where, for a text such as "tesco near maindee". For any other, the second is ""."""
    parts = _NEAR.split(text)
    return (parts[0], parts[1]) if len(parts) == 2 else (text, "")
