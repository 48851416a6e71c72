"""Saves exports. A failure leaves whatever was there before."""

from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QImageWriter

from farewise.engine import InputError
from farewise.engine.startup import atomic_write


def _save(path: Path, content: bytes) -> None:
    try:
        with atomic_write(path) as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"Cannot save {path}: {error.strerror or error}.") from error


def save_text(path: Path | str, text: str) -> None:
    """Write UTF-8, with the line ends as given."""
    _save(Path(path), text.encode(errors="replace"))


def save_png(path: Path | str, image: QImage) -> None:
    """Write an image as PNG."""
    buffer = QBuffer()
    writer = QImageWriter(buffer, b"png")
    if not writer.write(image):
        raise InputError(f"Cannot save {path}: {writer.errorString()}.")
    _save(Path(path), bytes(buffer.data().data()))
