"""Corrections to bids, outages and the adjustment of Qc."""

from dataclasses import dataclass

from domain.corrections.correction import Correction


@dataclass(frozen=True, kw_only=True)
class BiddingRules:
    """The fields of a rulebook that these corrections set."""


VERSION_2: tuple[Correction, ...] = ()
