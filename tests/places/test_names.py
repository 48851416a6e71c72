import pytest

from farewise.engine.places.names import NameSearch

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
    "",
]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("millbrae", "Millbrae"),
        ("mill", "Millbrae Caltrain"),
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
        ("東室欄駅", "東室蘭駅西口"),
        ("ｲｵﾝ", "イオン室蘭店前"),
        ("いおん", "イオン室蘭店前"),
        ("револуции", "Площадь Революции"),
        ("चारमी", "चारमीनार"),
        ("16", "16th St Mission"),
    ],
)
def test_the_first_match(typed, name):
    assert NAMES[NameSearch(NAMES).best(typed, 5)[0]] == name


def test_whole_names_come_before_starts_and_starts_before_later_words():
    assert NameSearch(NAMES).best("Millbrae", 5) == [3, 2, 1]


@pytest.mark.parametrize("typed", ["qqqqxz", "?!", ""])
def test_nonsense_matches_nothing(typed):
    assert NameSearch(NAMES).best(typed, 5) == NameSearch([]).best(typed, 5) == []
