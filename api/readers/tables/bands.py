"""A bid's bands, from the coded columns mw1, price1 … mw10, price10."""

from collections.abc import Iterator

import numpy as np

from api.readers.tables.coding import DASH
from domain.exact import ABSENT, Ints, Mask
from domain.facts.bids import MOST_BANDS, NOT_GIVEN, TERMS
from domain.messages import Message

_HALF_GIVEN = Message("bid.half_given", "it is empty, but {column} is given.")
_OUT_OF_TURN = Message("bid.out_of_turn", "the band before it is empty. Number the bands with no gap.")
_NEGATIVE = Message("bid.negative", "it is below zero.")


def bid_faults(columns: dict[str, Ints], rows: Ints, stated: Mask) -> Iterator[tuple[int, str, Message]]:
    """(row, column, cause) for bands that are half given or out of turn. Dashes are settled on the way."""
    nothing = np.full(len(rows), ABSENT, np.int64)
    before = np.zeros_like(nothing)
    for band in range(1, MOST_BANDS + 1):
        mw = f"mw{band}"
        price = f"price{band}"
        tops = columns.get(mw, nothing)
        prices = columns.get(price, nothing)
        if (dashes := tops == DASH).any():
            # MW is cumulative, so a dash after any MW cannot be a zero: it is a band that is not offered.
            unused = dashes & (before != 0) & ((prices == 0) | (prices == ABSENT))
            tops = columns[mw] = np.where(unused, ABSENT, np.where(dashes, 0, tops))
            prices = columns[price] = np.where(unused, ABSENT, prices)
        wrong = (
            (mw, _HALF_GIVEN.filled(column=price), (tops == ABSENT) & (prices != ABSENT)),
            (price, _HALF_GIVEN.filled(column=mw), (tops != ABSENT) & (prices == ABSENT)),
            (mw, _OUT_OF_TURN, (tops != ABSENT) & (before == ABSENT)),
        )
        yield from ((row, column, cause) for column, cause, mask in wrong for row in rows[mask & stated].tolist())
        before = tops
    for term in TERMS[1:]:
        values = columns.get(term, nothing)
        yield from ((row, term, _NEGATIVE) for row in rows[(values < 0) & (values != ABSENT) & stated].tolist())


def bid_matrices(columns: dict[str, Ints], size: int) -> list[Ints]:
    """Tops, prices and terms as BidSubmitted holds them. The columns are used up, to keep memory low."""
    nothing = np.full(size, ABSENT, np.int64)
    bands = max((band for band in range(1, MOST_BANDS + 1) if f"mw{band}" in columns), default=1)
    tops = np.empty((bands, size), np.int64)
    prices = np.empty((bands, size), np.int64)
    terms = np.zeros((len(TERMS), size), np.int64)
    for band in range(bands):
        top = columns.pop(f"mw{band + 1}", nothing)
        price = columns.pop(f"price{band + 1}", nothing)
        given = top != ABSENT
        tops[band] = np.where(given, top, tops[band - 1] if band else 0)
        prices[band] = np.where(given, price, prices[band - 1] if band else 0)
        terms[0] += given
    for index, term in enumerate(TERMS[1:], 1):
        values = columns.pop(term, nothing)
        terms[index] = np.where(values == ABSENT, NOT_GIVEN, values)
    return [tops, prices, terms]
