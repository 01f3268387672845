"""Corrections to the figures that are fixed before the month."""

from dataclasses import dataclass

from domain.corrections.correction import Correction


@dataclass(frozen=True, kw_only=True)
class PlanningRules:
    """The fields of a rulebook that these corrections set."""


VERSION_2: tuple[Correction, ...] = ()
