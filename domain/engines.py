"""Engine versions. There is one engine: a version is a list of the corrections that it makes to the rulebooks."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from domain.corrections import bidding, planning, procedure, quantities
from domain.corrections.correction import Correction
from domain.errors import Refusal
from domain.messages import Message
from domain.rulebooks import RULEBOOKS, Rulebook


@dataclass(frozen=True)
class EngineVersion:
    number: int
    corrections: tuple[Correction, ...]  # every one since the first version, in the order in which they apply

    @cached_property
    def rulebooks(self) -> dict[str, Rulebook]:
        corrected = dict(RULEBOOKS)
        for correction in self.corrections:
            fields: dict[str, Any] = dict(correction.fields)
            for name in correction.rulebooks:
                corrected[name] = replace(corrected[name], **fields)
        return corrected

    def with_first(self, count: int) -> "EngineVersion":
        """Part of the way to this version, to tell what one correction is worth. Nothing is issued under it."""
        return replace(self, corrections=self.corrections[:count])


# A released version never changes, since issued documents replay under it.
VERSION_1 = EngineVersion(1, ())
VERSION_2 = EngineVersion(2, (*bidding.VERSION_2, *quantities.VERSION_2, *planning.VERSION_2, *procedure.VERSION_2))

VERSIONS = {version.number: version for version in (VERSION_1, VERSION_2)}
LATEST = VERSION_2


def corrections_named(names: Collection[str]) -> list[Correction]:
    """An invoice stores their names, and their words in English. These can be worded afresh in any language."""
    return [correction for correction in LATEST.corrections if correction.name in names]


def engine_version(number: int | None) -> EngineVersion:
    """None is the latest."""
    if number is None:
        return LATEST
    if number not in VERSIONS:
        message = Message("engine.unknown", "This release has engine versions 1 to {latest}, and no version {number}.")
        raise Refusal(message.filled(latest=LATEST.number, number=number))
    return VERSIONS[number]
