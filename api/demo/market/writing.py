"""Writes the made-up market to a folder, one day at a time."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

import numpy as np

from api.demo.market import daily
from api.demo.market.fleet import Fleet, MarketSize
from api.demo.market.metering import consumed_wh, generated_wh
from api.demo.market.registry import REGISTRY
from api.demo.market.trading import Flags, Stop, TradingDay, trade
from domain.market_time import ONE_DAY, Span

Lines = Iterator[tuple[str, Iterable[str]]]


def write_market(folder: Path, span: Span, size: MarketSize, seed: int = 0, stops: Sequence[Stop] = ()) -> None:
    """Writes every table that settling the span needs, each as `<table>.csv`."""
    fleet = Fleet(size, seed)
    folder.mkdir(parents=True, exist_ok=True)
    for table in REGISTRY:
        with _create(folder, table.__name__) as file:
            csv.writer(file, lineterminator="\n").writerows(table(fleet))
    headers = daily.headers(size.bands)
    with ExitStack() as stack:
        files: dict[str, TextIO] = {}
        for name, lines in _span_lines(fleet, span, stops):
            if text := "\n".join(lines):
                if name not in files:
                    files[name] = stack.enter_context(_create(folder, name))
                    files[name].write(headers[name] + "\n")
                files[name].write(text + "\n")


def _create(folder: Path, table: str) -> TextIO:
    return (folder / f"{table}.csv").open("w", encoding="utf-8", newline="")


def _span_lines(fleet: Fleet, span: Span, stops: Sequence[Stop]) -> Lines:
    yesterday = trade(fleet, span.first - ONE_DAY, stops)
    yield "dispatch_orders", daily.dispatch_orders(fleet, yesterday, _last_of_each_row(yesterday.ordered))
    for day in span:
        today = trade(fleet, day, stops)
        yield from _day_lines(fleet, today, yesterday)
        yesterday = today


def _last_of_each_row(flags: Flags) -> Flags:
    last: Flags = flags & (np.cumsum(flags, axis=1) == flags.sum(axis=1, keepdims=True))
    return last


def _day_lines(fleet: Fleet, today: TradingDay, yesterday: TradingDay) -> Lines:
    generated = generated_wh(fleet, today, yesterday.target_kw[:, -1])
    consumed = consumed_wh(fleet, today.day, generated)
    yield "bids", daily.bids(fleet, today)
    yield "dispatch_orders", daily.dispatch_orders(fleet, today, today.ordered)
    yield "meter_readings", daily.meter_readings(today.day, generated, consumed)
    yield "contract_quantities", daily.contract_quantities(fleet, today.day)
    yield "load_forecasts", daily.load_forecasts(fleet, today.day, consumed)
    yield "prices", daily.prices(today.day)
    yield "reserves", daily.reserves(fleet, today.day)
    yield "events", daily.events(fleet, today.day)
