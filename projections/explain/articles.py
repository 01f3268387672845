"""Where each figure is laid down, in each rulebook's own text."""

from domain.corrections.correction import FROM_2025

_TEXTS = {
    "vcgm-2012": "Decision 23/2012",
    "vwem-2019": "Circular 45/2018",
    "vwem-2025": "Circular 16/2025",
    "vwem-2026": "Circular 29/2026",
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
    "units": "Decision 13/2019, Art. 5",
    "outage": "Decision 13/2019, Art. 30-33, 44-48",
    "price_taker": "Circular 16/2025, Art. 99; Circular 29/2026, Art. 104",
    "capacity_schedule": "Decision 23/2012, Art. 40",
    "rspn": "Decision 23/2012, Art. 48",
    "rsyn": "Decision 23/2012, Art. 51(1)",
    "customer": "Decree 57/2025, Art. 16",
    "forward": "Decree 57/2025, Art. 17-18",
    "private_wire": "Decree 57/2025, Art. 6",
}
# From 2025 this appendix takes the place of Decision 13. It also stands in for that of Circular 29.
_APPENDIX_III = {"units": "2", "outage": "30-35, 46-52"}


def article(topic: str, rulebook: str) -> str:
    if topic in _APPENDIX_III and rulebook in FROM_2025:
        return f"Circular 16/2025, App. III Art. {_APPENDIX_III[topic]} ({rulebook})"
    if topic in _ELSEWHERE:
        return f"{_ELSEWHERE[topic]} ({rulebook})"
    by_book = dict(zip(_TEXTS, _ARTICLES[topic], strict=True))
    book = rulebook if by_book[rulebook] else "vwem-2019"
    return f"{_TEXTS[book]}, Art. {by_book[book]} ({rulebook})"
