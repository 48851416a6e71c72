"""A binary min-heap in a caller's array. The caller keeps its size, and sees that there is room."""

import numpy as np

from ..kernel import Records, inline, prefetch, unsigned

ENTRY = np.dtype([("key", np.int64), ("item", np.int32), ("parent", np.int32)], align=True)


@inline
def pack(major: int, minor: int) -> int:
    """A key that sorts as the pair does. Both fit in 32 bits."""
    return (major << 32) + minor


@inline
def unpack(key: int) -> tuple[int, int]:
    """The pair of a key."""
    major = (key + (1 << 31)) >> 32
    return major, key - (major << 32)


@inline
def push(heap: Records, size: int, key: int, item: int, parent: int) -> int:
    """Add an entry, and return the new size. The entries are at positions 1 to `size`."""
    hole = unsigned(size + 1)
    while hole > 1 and heap[hole >> unsigned(1)].key > key:
        heap[hole] = heap[hole >> unsigned(1)]
        hole >>= unsigned(1)
    entry = heap[hole]
    entry.key, entry.item, entry.parent = key, item, parent
    return size + 1


@inline
def pop(heap: Records, size: int) -> tuple[int, int, int, int]:
    """Remove the least entry. Returns the new size, and the entry's key, item and parent."""
    key, item, parent = heap[1].key, heap[1].item, heap[1].parent
    last, hole, child = unsigned(size), unsigned(1), unsigned(2)
    moved = heap[last].key
    while child < last:
        prefetch(heap, child << unsigned(2))
        child += unsigned(heap[child + unsigned(1)].key < heap[child].key)
        if heap[child].key >= moved:
            break
        heap[hole] = heap[child]
        hole, child = child, child << unsigned(1)
    heap[hole] = heap[last]
    return size - 1, key, item, parent
