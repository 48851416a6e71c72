"""Stop codes, translations, and namesakes in several feeds."""

import pytest

from farewise.engine.errors import InputError
from farewise.engine.gtfs import read_region
from farewise.engine.places import Places
from tests.feeds import write_feed

STOPS = """
    stop_id,stop_name,stop_lat,stop_lon,stop_code
    n,Moulin,40.100,-75,4471
    s,Moulin,40.101,-75,4472
    g,Gare,40.200,-75,n
    e,Église,40.300,-75,9
    f,Ferme,40.400,-75,9
"""
TRANSLATIONS = """
    table_name,field_name,language,translation,record_id,field_value
    stops,stop_name,nl,Molen,n,
    stops,stop_name,de,Mühle,,Moulin
    stops,stop_name,nl,Station,,Gare
    stops,stop_name,en,Gare,e,
    stops,stop_desc,nl,Hoeve,f,
    routes,route_long_name,nl,Hoeve,f,
"""
GRID = "n s g e f\n8:00 8:10 8:20 8:30 8:40"
RAIL = "stop_id,stop_name,stop_lat,stop_lon\nx,Moulin,40.1003,-75\ny,GARE,40.2003,-75\nz,Ferme,40.402,-75"


def finder(*paths):
    region = read_region(paths)
    places = Places(region, 400)
    return places, lambda text: " ".join(region.stops[stop].id for stop in places.find(text).stops)


def test_codes_and_translations_find_what_ids_and_names_do_not(tmp_path):
    places, ids = finder(write_feed(tmp_path / "city", GRID, stops=STOPS, translations=TRANSLATIONS))
    assert list(map(ids, ("4471", "Molen", "muhle", "Station", "n", "Gare"))) == ["n", "n s", "n s", "g", "n", "g"]
    assert places.search("Mole")[0].name == "Moulin"
    for text, message in (("9", "names 2 places"), ("Hoeve", "No stop has")):
        with pytest.raises(InputError, match=message):
            places.find(text)


def test_the_older_form_of_translations(tmp_path):
    older = "trans_id,lang,translation\nFerme,nl,Hoeve"
    assert finder(write_feed(tmp_path / "city", GRID, stops=STOPS, translations=older))[1]("Hoeve") == "f"


def test_namesakes_a_few_steps_apart_in_two_feeds_are_one_place(tmp_path):
    paths = (
        write_feed(tmp_path / "bus", GRID, stops=STOPS),
        write_feed(tmp_path / "rail", "x y z\n8:00 8:10 8:20", stops=RAIL),
    )
    places, ids = finder(*paths)
    assert list(map(ids, ("Moulin", "gare", "Gare", "bus:n+", "bus:n", "rail:x*"))) == [
        "n s x",
        "g y",
        "g",
        "n s",
        "n",
        "n s x",
    ]
    assert [place.name for place in places.all] == ["Ferme", "Ferme", "Gare", "Moulin", "Église"]
    assert [finder(*paths)[0].find(place.key) for place in places.all] == list(places.all)
    assert finder(paths[0])[1](places.find("Moulin").key) == "n s"
    with pytest.raises(InputError, match="names 2 places"):
        places.find("Ferme")
