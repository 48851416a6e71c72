"""Sizes of files in words."""

from PySide6.QtCore import QLocale


def file_size(size: int) -> str:
    """Such as "2.4 MB" or "310 MB"."""
    amount, unit = (size / 1e9, "GB") if size >= 1e9 else (max(size / 1e6, 0.1), "MB")
    return f"{QLocale().toString(amount, 'f', 1 if amount < 10 else 0)} {unit}"
