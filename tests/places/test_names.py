import pytest

from farewise.engine.places.names import Entry, NameSearch

NAMES = [
    "San Francisco Caltrain",
    "Old Millbrae Road",
    "Millbrae Caltrain",
    "Millbrae",
    "Palo Alto Caltrain",
    "Zócalo",
    "Łódź Fabryczna",
    "St. Mary's Square",
    "東室蘭駅西口",
    "イオン室蘭店前",
    "Площадь Революции",
    "चारमीनार",
    "16th St Mission",
    "p.za napoli",
    "CENTRALE F.S.",
    "Ocean Blvd",
    "",
]


def ranked(entries, typed):
    entries = [Entry(entry) if isinstance(entry, str) else entry for entry in entries]
    search = NameSearch(entries)
    return [entries[match.entry].name for match in search.best(typed, 5) or search.best(typed, 5, typos=True)]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("millbrae", "Millbrae"),
        ("millbrae c", "Millbrae Caltrain"),
        ("caltrain palo", "Palo Alto Caltrain"),
        ("paloalto", "Palo Alto Caltrain"),
        ("plao alto", "Palo Alto Caltrain"),
        ("palo alto caltrain station", "Palo Alto Caltrain"),
        ("san fransisco", "San Francisco Caltrain"),
        ("ZOCALO", "Zócalo"),
        ("ｚｏｃａｌｏ", "Zócalo"),  # noqa: RUF001
        ("lodz", "Łódź Fabryczna"),
        ("st marys", "St. Mary's Square"),
        ("西口", "東室蘭駅西口"),
        ("ｲｵﾝ", "イオン室蘭店前"),
        ("いおん", "イオン室蘭店前"),
        ("револуции", "Площадь Революции"),
        ("चारमी", "चारमीनार"),
        ("16", "16th St Mission"),
        ("16 street", "16th St Mission"),
        ("saint marys sq", "St. Mary's Square"),
        ("piazza napoli", "p.za napoli"),
        ("centrale fs", "CENTRALE F.S."),
        ("ocean boul", "Ocean Blvd"),
    ],
)
def test_the_first_match(typed, name):
    assert ranked(NAMES, typed)[0] == name


def test_whole_names_come_before_starts_and_starts_before_later_words():
    assert ranked(NAMES, "Millbrae") == ["Millbrae", "Millbrae Caltrain", "Old Millbrae Road"]


def test_a_whole_word_comes_before_one_that_it_begins():
    assert ranked(["Parkside School", "Park School"], "park") == ["Park School", "Parkside School"]


def test_a_street_named_after_a_thing_comes_after_the_thing_unless_the_street_is_typed():
    names = ["Zoo Rd & Elm St", "Via Zoo", "Old City Zoo Gate"]
    assert ranked(names, "zoo")[0] == "Old City Zoo Gate"
    assert ranked(names, "zoo road") == ["Zoo Rd & Elm St"]


def test_context_narrows_a_search_and_hints_also_start_one():
    entries = [Entry("Mill East", 0.5, ["Bakery"], ["Upton"]), Entry("Mill West", 0.1, [], ["Downton"])]
    assert [ranked(entries, typed) for typed in ("mill downton", "bakery", "upton")] == [
        ["Mill West"],
        ["Mill East"],
        [],
    ]


@pytest.mark.parametrize("typed", ["qqqqxz", "?!", "", "millbrae gardens", "millbrae " * 500])
def test_a_word_that_no_name_accounts_for_matches_nothing(typed):
    assert ranked(NAMES, typed) == ranked([], typed) == []
