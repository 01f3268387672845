"""Remembers results up to a number of bytes. Requests for the same result share one computation."""

import copy
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Future
from contextlib import nullcontext
from typing import Any, TypeVar, cast

from domain.errors import MissingFacts

V = TypeVar("V")
HEAVY_AT_ONCE = 2  # more would take more memory and finish no sooner
_OWN_MODULES = ("domain.", "projections.", "api.")


class Cache:
    def __init__(self, most_bytes: int) -> None:
        self.most_bytes, self.held_bytes = most_bytes, 0
        self._held: OrderedDict[Hashable, tuple[object, int]] = OrderedDict()
        self._coming: dict[Hashable, Future[object]] = {}
        self._lock, self.heavy = threading.Lock(), threading.Semaphore(HEAVY_AT_ONCE)

    def get(self, key: Hashable, work: Callable[[], V], heavy: bool = False) -> V:
        """The key must hold all that the result depends on. Heavy work must not use the cache itself."""
        with self._lock:
            found, coming = self._touch(key), self._coming.get(key)
            if found is None and coming is None:
                self._coming[key] = Future()
        if found is None:
            found = coming.result() if coming else self._work_out(key, work, heavy)
        if isinstance(found, MissingFacts):
            raise copy.copy(found)
        return cast(V, found)

    def peek(self, key: Hashable) -> Any:
        with self._lock:
            return self._touch(key)

    def put(self, key: Hashable, value: object) -> None:
        size = weigh((key, value))
        with self._lock:
            self.held_bytes -= self._held.pop(key, (None, 0))[1]
            if size <= self.most_bytes:
                self._held[key] = value, size
                self.held_bytes += size
            while self.held_bytes > self.most_bytes:
                self.held_bytes -= self._held.popitem(last=False)[1][1]

    def _touch(self, key: Hashable) -> object:
        if key not in self._held:
            return None
        self._held.move_to_end(key)
        return self._held[key][0]

    def _work_out(self, key: Hashable, work: Callable[[], object], heavy: bool) -> object:
        coming = self._coming[key]
        try:
            with self.heavy if heavy else nullcontext():
                value = _or_missing(work)
            self.put(key, value)
            coming.set_result(value)
            return value
        except BaseException as error:
            coming.set_exception(error)
            raise
        finally:
            with self._lock:
                del self._coming[key]


def _or_missing(work: Callable[[], object]) -> object:
    """That facts are missing is a result too, and as slow to find."""
    try:
        return work()
    except MissingFacts as missing:
        return copy.copy(missing)  # without the traceback, which holds the engine's arrays


def weigh(value: object) -> int:
    """About how many bytes a value keeps alive."""
    seen: set[int] = set()
    waiting, size = [value], 0
    while waiting:
        if id(item := waiting.pop()) not in seen:
            seen.add(id(item))
            size += sys.getsizeof(item)
            waiting.extend(_parts(item))
    return size


def _parts(item: Any) -> Iterable[object]:
    if type(item).__name__ == "ndarray":  # by name, since a command that has no arrays does not load numpy
        return () if item.base is None else (item.base,)
    if isinstance(item, dict):
        return (*item, *item.values())
    if isinstance(item, list | tuple | set | frozenset):
        return item
    return (vars(item),) if type(item).__module__.startswith(_OWN_MODULES) and hasattr(item, "__dict__") else ()
