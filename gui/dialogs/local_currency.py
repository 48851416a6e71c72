"""The currency to suggest for a fare that the user gives."""

from PySide6.QtCore import QLocale, QTimeZone

from farewise.engine import Planner


def local_currency(planner: Planner, country: str = "") -> str:
    """That of the open feeds' fares, else of a country's code, else of the feeds' time zone, else the user's own."""
    if planner.currency.is_money:
        return planner.currency.code
    territories = QLocale.codeToTerritory(country), QTimeZone(planner.timezone.encode()).territory()
    known = (QLocale(QLocale.Language.AnyLanguage, each) for each in territories if each != QLocale.Country.AnyCountry)
    return next(known, QLocale()).currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode) or "USD"
