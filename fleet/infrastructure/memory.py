"""Keeps the process small while it works on long columns. The C library would hold on to the memory of freed ones."""

import ctypes
import platform

import pyarrow as pa

_M_MMAP_THRESHOLD = -3  # the number of this option in glibc
_LARGE_BYTES = 2**19


def release_memory() -> None:
    """Give freed memory back to the system. Without this, the next long columns come on top of it."""
    pa.default_memory_pool().release_unused()


def release_large_arrays_at_once() -> None:
    """From now on, give the memory of each large array back to the system as soon as the array is freed."""
    if platform.system() == "Linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, _LARGE_BYTES)
