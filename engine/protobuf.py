"""The outermost fields of a protocol buffer, for a message that is too large, or too simple, to hand to a library."""

from collections.abc import Iterator

_VARINT, _WITH_LENGTH = 0, 2
_FIXED_SIZES = {1: 8, 5: 4}


def fields_of(message: bytes) -> Iterator[tuple[int, int | bytes]]:
    """Each field's number, and its whole number or its bytes. Raises `ValueError` where the message is damaged."""
    at = 0
    while at < len(message):
        tag, at = _varint(message, at)
        kind = tag & 7
        if not tag >> 3 or kind not in (_VARINT, _WITH_LENGTH, *_FIXED_SIZES):
            raise ValueError("no field starts here")
        number, at = (_FIXED_SIZES[kind], at) if kind in _FIXED_SIZES else _varint(message, at)
        if kind == _VARINT:
            yield tag >> 3, number
        elif (at := at + number) > len(message):
            raise ValueError("a field is cut short")
        else:
            yield tag >> 3, message[at - number : at]


def _varint(message: bytes, at: int) -> tuple[int, int]:
    """The number that starts at a position, and the position after it."""
    number = 0
    for step, byte in enumerate(message[at : at + 10]):
        number |= (byte & 0x7F) << 7 * step
        if byte < 0x80:
            return number, at + step + 1
    raise ValueError("a number is cut short")
