"""Runs one function over many items, on all cores."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_AHEAD = 4  # for each process: enough to keep it busy, and few enough for memory to stay flat
_MOST_ON_WINDOWS = 61


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def each_in_a_process(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    processes: int | None = None,
    prepare: Callable[[], None] | None = None,
) -> Iterator[tuple[Item, Answer | None]]:
    """Yield each item with its answer, in order. An item whose process is killed gets None, and stops no other.

    Each process first calls `prepare`. One that is spawned, as on macOS and Windows, inherits nothing from this one.
    """
    waiting, processes = deque(items), processes or cores()
    if sys.platform == "win32":
        processes = min(processes, _MOST_ON_WINDOWS)
    while waiting:
        begun = deque[tuple[Item, Future[Answer]]]()
        try:
            with ProcessPoolExecutor(min(processes, len(waiting)), initializer=prepare) as pool:
                while waiting or begun:
                    while waiting and len(begun) < _AHEAD * processes:
                        begun.append((waiting[0], pool.submit(function, waiting[0])))
                        waiting.popleft()
                    yield begun[0][0], begun[0][1].result()
                    begun.popleft()
        except BrokenProcessPool:
            # Any of these may be the cause, so each gets a process to itself.
            for item, _ in begun:
                yield item, _alone(function, item, prepare)


def _alone(function: Callable[[Item], Answer], item: Item, prepare: Callable[[], None] | None) -> Answer | None:
    try:
        with ProcessPoolExecutor(1, initializer=prepare) as pool:
            return pool.submit(function, item).result()
    except BrokenProcessPool:
        return None
