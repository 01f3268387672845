"""The instruments that set the procedure. Each is filled with an `article`."""

from domain.messages import Message

CIRCULAR_45 = Message("article.circular_45", "Circular 45, Art. {article}")
CIRCULAR_16 = Message("article.circular_16", "Circular 16, Art. {article}")
CIRCULAR_29 = Message("article.circular_29", "Circular 29, Art. {article}")
APPENDIX_III = Message("article.circular_16_iii", "Circular 16, App. III Art. {article}")
APPENDIX_IV = Message("article.circular_16_iv", "Circular 16, App. IV Art. {article}")
DECISION_13 = Message("article.decision_13", "Decision 13, Art. {article}")
DECISION_23 = Message("article.decision_23", "Decision 23, Art. {article}")
DECREE_57 = Message("article.decree_57", "Decree 57, Art. {article}")
MODEL_CONTRACT = Message("article.model_contract", "PPA Art. {article}")

_WITH_APPENDIX_III = ("vwem-2025", "vwem-2026")
_IN_APPENDIX_III = {
    **{article: article + 2 for article in range(35, 46)},
    46: 49,
    47: 50,
    48: 52,
    **{article: article + 5 for article in range(50, 56)},
}


def cite(instrument: Message, article: int | str) -> Message:
    return instrument.filled(article=str(article))


def event_article(in_decision_13: int, rulebook: str) -> Message:
    """Where a rulebook has one of the articles on confirming events."""
    if rulebook in _WITH_APPENDIX_III:
        return cite(APPENDIX_III, _IN_APPENDIX_III[in_decision_13])
    return cite(DECISION_13, in_decision_13)
