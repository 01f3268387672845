"""Corrections to quantities, payments and charges."""

from dataclasses import dataclass

from domain.corrections.correction import Correction


@dataclass(frozen=True, kw_only=True)
class QuantityRules:
    """The fields of a rulebook that these corrections set."""


VERSION_2: tuple[Correction, ...] = ()
