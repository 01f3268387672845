"""The lines of direct purchase that exist only for a whole month (N57 Art. 6, 16(5))."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from domain.exact import MICRO, round_half_away, unscaled
from domain.facts.direct_purchase import BANDS, PrivateWireAgreed, TariffWindowSet, TimeOfUseRegistersRead
from domain.messages import Message
from projections.settlement import missing
from projections.settlement.month import Item, Month
from projections.settlement.retail import Retail, band_of
from projections.settlement.totals import Surplus

_TIME_OF_USE = Message("working.time_of_use", "R(({band} register {read} − ΣQkh {metered}) × {price})")
_SURPLUS = Message("working.surplus", "R({kwh} kWh × {price}), of a surplus of {exported} and an output of {output}")


def time_of_use_differences(month: Month) -> Iterator[Item]:
    """Art. 16(5): what each register shows beyond the intervals is billed at its band's retail price."""
    retail = Retail(month.facts, month.registry)
    for registers in month.facts.records(TimeOfUseRegistersRead, month.span):
        customer = registers.customer
        supplier = month.parameter("supplier", customer)
        if not month.is_own(customer, supplier.value if supplier else ""):
            continue
        windows = _window_of_each_band(retail.tariff(customer, month.span.last))
        metered = _metered_by_band(month, customer)
        if not (supplier and windows and metered) or metered[None]:
            month.gaps.add(missing.TIME_OF_USE_TARIFF, customer)
            continue
        for band, window in windows.items():
            read = round_half_away(getattr(registers, f"{band}_kwh"))
            difference = read - metered[band]
            yield Item(
                seller=supplier.value,
                buyer=customer,
                plant="",
                line="register_difference",
                amount=round_half_away(difference * Fraction(window.price)),
                working=_TIME_OF_USE.filled(band=band, read=read, metered=metered[band], price=window.price),
                facts=(registers, window),
                kwh=difference,
            )


def _window_of_each_band(tariff: list[TariffWindowSet]) -> dict[str, TariffWindowSet]:
    """Nothing, unless each band has exactly one price."""
    windows: dict[str, TariffWindowSet] = {}
    for band in BANDS:
        by_price = {window.price: window for window in tariff if band_of(window, tariff) == band}
        if len(by_price) != 1:
            return {}
        (windows[band],) = by_price.values()
    return windows


def _metered_by_band(month: Month, customer: str) -> Counter[str | None]:
    metered: Counter[str | None] = Counter()
    for day in month.days:
        metered.update({band: kwh for (name, band), kwh in day.time_of_use.items() if name == customer})
    return metered


def surpluses(month: Month) -> Iterator[Item]:
    """Art. 6(3): a rooftop's limit holds over the month, or over each part of it that has one price and share."""
    wires = {wire.wire: wire for wire in month.facts.records(PrivateWireAgreed)}
    exported: Counter[Surplus] = Counter()
    output: Counter[Surplus] = Counter()
    for day in month.days:
        for surplus in day.surpluses:
            terms = surplus._replace(kwh=0)
            exported[terms] += surplus.kwh
            output[terms] += surplus.kwh + day.wired[wires[surplus.wire].plant]
    for terms, exported_kwh in exported.items():
        wire = wires[terms.wire]
        kwh = exported_kwh
        if terms.share is not None:
            kwh = min(kwh, round_half_away(Fraction(output[terms] * terms.share, MICRO)))
        yield Item(
            seller=terms.owner,
            buyer=wire.surplus_buyer,
            plant=wire.plant,
            line="surplus",
            amount=round_half_away(Fraction(kwh * terms.price, MICRO)),
            working=_SURPLUS.filled(kwh=kwh, price=unscaled(terms.price), exported=exported_kwh, output=output[terms]),
            facts=(wire,),
            kwh=kwh,
        )
