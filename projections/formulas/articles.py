"""Where each figure is laid down, in each rulebook's own text."""

from domain.corrections.correction import FROM_2025
from domain.messages import Message, joined

_CIRCULAR = Message("article.circular", "Circular {number}, Art. {articles}")
_DECISION = Message("article.decision", "Decision {number}, Art. {articles}")
_DECREE = Message("article.decree", "Decree 57/2025, Art. {articles}")
_APPENDIX = Message("article.appendix", "Circular 16/2025, App. III Art. {articles}")
_TEXTS = {
    "vcgm-2012": _DECISION.filled(number="23/2012"),
    "vwem-2019": _CIRCULAR.filled(number="45/2018"),
    "vwem-2025": _CIRCULAR.filled(number="16/2025"),
    "vwem-2026": _CIRCULAR.filled(number="29/2026"),
}
# In the order of _TEXTS. Where a text has no such article, that of Circular 45 stands in.
_ARTICLES = {
    "metering": ("", "76", "78", "83"),
    "dispatch": ("42(3)", "86(2)(a)", "88(2)", "93"),
    "qdu": ("42(4)", "86(2)", "88(2)", "93"),
    "qbp": ("42(2)", "86(3)", "88", "93"),
    "qcon": ("42(3)", "86(4)", "88", "93"),
    "qsmp": ("42", "86", "88", "93"),
    "contract_first": ("42", "87", "89", "94"),
    "qc": ("51(6)", "39", "40", "39"),
    "small_hydro": ("", "96", "98", "103"),
    "out": ("39(1), 51", "97-100", "100-103", "105-108"),
    "bid": ("41", "46-51", "53", "48, 51"),
    "smp": ("39", "79", "81", "86"),
    "fmp": ("45", "80", "82", "87"),
    "energy_payment": ("43", "88", "90", "95"),
    "rcan": ("44", "89", "91", "96"),
    "rc": ("45", "90", "92", "97"),
    "rdt": ("", "94", "96", "101"),
    "k": ("", "82", "84", "89"),
    "cfmp": ("", "82-84", "84-86", "89-91"),
    "spot": ("", "91-92", "93-94", "98-99"),
    "buyers_rc": ("", "40, 93", "95", "100"),
    "bulk_supply": ("", "109", "112", "117"),
    "charges": ("51", "97-98, 104", "100-101, 107", "105-106, 112"),
    "ancillary": ("52", "95, 105", "97, 108", "102, 113"),
    "invoice": ("", "104, 106-107", "107, 109-110", "112, 114-115"),
}
_ELSEWHERE = {
    "units": _DECISION.filled(number="13/2019", articles="5"),
    "price_taker": joined(
        [_TEXTS["vwem-2025"].filled(articles="99"), _TEXTS["vwem-2026"].filled(articles="104")], "; "
    ),
    "capacity_schedule": _TEXTS["vcgm-2012"].filled(articles="40"),
    "rspn": _TEXTS["vcgm-2012"].filled(articles="48"),
    "rsyn": _TEXTS["vcgm-2012"].filled(articles="51(1)"),
    "customer": _DECREE.filled(articles="16"),
    "forward": _DECREE.filled(articles="17-18"),
    "private_wire": _DECREE.filled(articles="6"),
}


def article(topic: str, rulebook: str) -> Message:
    return joined([_cited(topic, rulebook), f"({rulebook})"])


def _cited(topic: str, rulebook: str) -> Message:
    """From 2025 an appendix takes the place of Decision 13. It also stands in for that of Circular 29."""
    if topic == "units" and rulebook in FROM_2025:
        return _APPENDIX.filled(articles="2")
    if topic in _ELSEWHERE:
        return _ELSEWHERE[topic]
    by_book = dict(zip(_TEXTS, _ARTICLES[topic], strict=True))
    book = rulebook if by_book[rulebook] else "vwem-2019"
    return _TEXTS[book].filled(articles=by_book[book])
