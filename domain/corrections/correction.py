"""One corrected rule."""

from collections.abc import Mapping
from dataclasses import dataclass

from domain.messages import Message

FROM_2025 = ("vwem-2025", "vwem-2026")
FROM_2019 = ("vwem-2019", *FROM_2025)
EVERY_RULEBOOK = ("vcgm-2012", *FROM_2019)


@dataclass(frozen=True, eq=False)
class Correction:
    name: str  # adjustment invoices store it, so it never changes
    sentence: Message  # the rule as it now stands; its English and the article's are stored too, so they never change
    article: Message
    rulebooks: tuple[str, ...]
    fields: Mapping[str, object]  # what it sets in each of those rulebooks
