"""Corrections to deadlines, evidence and terms of payment."""

from dataclasses import dataclass

from domain.corrections.correction import Correction


@dataclass(frozen=True, kw_only=True)
class ProcedureRules:
    """The fields of a rulebook that these corrections set."""


VERSION_2: tuple[Correction, ...] = ()
