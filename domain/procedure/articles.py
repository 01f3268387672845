"""Where each rulebook has the articles on confirming events."""

_WITH_APPENDIX_III = ("vwem-2025", "vwem-2026")
_IN_APPENDIX_III = {
    **{article: article + 2 for article in range(35, 46)},
    46: 49,
    47: 50,
    48: 52,
    **{article: article + 5 for article in range(50, 56)},
}


def event_article(in_decision_13: int, rulebook: str) -> str:
    if rulebook in _WITH_APPENDIX_III:
        return f"Circular 16, App. III Art. {_IN_APPENDIX_III[in_decision_13]}"
    return f"Decision 13, Art. {in_decision_13}"
