"""Remembers a unit's bids on earlier days, each of which may rest on days that are earlier still."""

from collections.abc import Callable
from typing import NamedTuple

from domain.market_time import TradingDay
from domain.rules.offers import Offers


class _Wanted(NamedTuple):
    unit: str
    day: TradingDay


class _NeededFirst(Exception):
    def __init__(self, wanted: _Wanted) -> None:
        self.wanted = wanted


class WorkedDays:
    """A day that needs an earlier one is put off and begun again, since a chain of years would exhaust the stack."""

    def __init__(self) -> None:
        self._worked: dict[_Wanted, Offers] = {}
        self._waiting: list[_Wanted] = []

    def get(self, unit: str, day: TradingDay, work: Callable[[str, TradingDay], Offers]) -> Offers:
        wanted = _Wanted(unit, day)
        if wanted in self._worked:
            return self._worked[wanted]
        if self._waiting:
            raise _NeededFirst(wanted)
        self._waiting.append(wanted)
        try:
            while self._waiting:
                self._work_latest(work)
        finally:
            self._waiting.clear()
        return self._worked[wanted]

    def _work_latest(self, work: Callable[[str, TradingDay], Offers]) -> None:
        wanted = self._waiting[-1]
        try:
            self._worked[wanted] = work(wanted.unit, wanted.day)
        except _NeededFirst as needed:
            self._waiting.append(needed.wanted)
        else:
            self._waiting.pop()
