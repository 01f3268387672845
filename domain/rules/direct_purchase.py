"""Who may buy and sell directly over the national grid (N57 Art. 2(2))."""

from decimal import Decimal
from typing import NamedTuple

from domain.messages import Message, Term
from domain.procedure.articles import DECREE_57, cite

TECHNOLOGIES = ("wind", "solar", "biomass")
LEAST_MW = 10
LEAST_KV = 22
ARTICLE = cite(DECREE_57, "2(2)")

_TECHNOLOGY = Message("barred.technology", "its plant is {technology}, and not wind, solar or biomass")
_TOO_SMALL = Message("barred.capacity", "its plant has {mw} MW, which is under {least} MW")
_TOO_LOW = Message("barred.voltage", "its customer is connected at {kv} kV, which is under {least} kV")


class Sides(NamedTuple):
    """A contract's plant and customer on a day. What is not on record is None, and bars nobody."""

    technology: str
    installed_mw: Decimal | None
    voltage_kv: Decimal | None

    def bars(self) -> list[Message]:
        found = []
        if self.technology not in TECHNOLOGIES:
            found.append(_TECHNOLOGY.filled(technology=Term(self.technology)))
        if self.installed_mw is not None and self.installed_mw < LEAST_MW:
            found.append(_TOO_SMALL.filled(mw=self.installed_mw, least=LEAST_MW))
        if self.voltage_kv is not None and self.voltage_kv < LEAST_KV:
            found.append(_TOO_LOW.filled(kv=self.voltage_kv, least=LEAST_KV))
        return found
