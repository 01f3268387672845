"""Which evidence sets the time of an event (Decision 13, Art. 36-53; Circular 16, App. III Art. 38-58)."""

from collections.abc import Iterable
from typing import NamedTuple

from domain.billing.tables import Edge, EventTimeEvidenced, OutageTimeEvidenced
from domain.market_time import second_of
from domain.messages import Message, Term
from domain.procedure.articles import APPENDIX_III, cite, event_article


class Ranking(NamedTuple):
    """Sources, best first. A source that the article does not rank for that edge sets nothing."""

    article: int
    start: tuple[str, ...]
    end: tuple[str, ...]
    only_in: Message | None = None  # the text that has the article, if Decision 13 does not


_LOG_FIRST = ("dim", "dcs", "report")
_BREAKER_FIRST = ("dcs", "dim", "report")
_TEST = Ranking(39, ("dim", "dcs"), _BREAKER_FIRST)
_GAS_TURBINE_TEST = Ranking(39, ("dcs", "dim"), _BREAKER_FIRST)
_ENDS_AT_THE_EARLIEST = Ranking(40, (), _LOG_FIRST)
_RANKINGS = {
    "paid_start": Ranking(36, ("dcs", "report", "dim"), _LOG_FIRST),
    "startup": Ranking(38, _LOG_FIRST, _BREAKER_FIRST),
    "shutdown": Ranking(38, ("dim",), _LOG_FIRST),
    "test": _TEST,
    "agc_test": _TEST,
    "run_during_planned_outage": _ENDS_AT_THE_EARLIEST,
    "islanded": Ranking(41, ("dim", "scada", "dcs"), ()),
    "foreign_grid": Ranking(42, _LOG_FIRST, _LOG_FIRST),
    "above_declared": Ranking(43, ("dim",), ("dim", "report")),
    "synchronous_condenser": Ranking(50, ("dim", "report"), _LOG_FIRST),
    "single_cycle": Ranking(51, _BREAKER_FIRST, ("dcs", "dim")),
    "secondary_fuel": Ranking(52, ("dcs", "dim"), ("dcs", "dim")),
    "slow_start": Ranking(54, ("dim",), _LOG_FIRST, only_in=APPENDIX_III),
    "frequency_control": Ranking(53, ("dim", "scada", "report"), ("dim", "scada", "report")),
}


class Ruling(NamedTuple):
    evidence: EventTimeEvidenced
    article: int
    citation: Message

    @property
    def message(self) -> Message:
        found = self.evidence
        ruling = Message("evidence.ruling", "the {source} evidence puts its {edge} at {time} ({article})")
        return ruling.filled(source=Term(found.source), edge=Term(found.edge), time=found.time, article=self.citation)


def rulings(
    kind: str, technology: str, evidence: Iterable[EventTimeEvidenced], rulebook: str = ""
) -> dict[Edge, Ruling]:
    """The deciding evidence for each edge that has any."""
    if (ranking := _RANKINGS.get(kind)) is None:
        return {}
    ranking = _GAS_TURBINE_TEST if ranking is _TEST and technology == "gas" else ranking
    best: dict[Edge, tuple[int, EventTimeEvidenced]] = {}
    for piece in evidence:
        if piece.source in (sources := getattr(ranking, piece.edge)):
            rank = second_of(piece.time) if ranking is _ENDS_AT_THE_EARLIEST else sources.index(piece.source)
            if piece.edge not in best or rank < best[piece.edge][0]:
                best[piece.edge] = rank, piece
    own_text = ranking.only_in
    citation = cite(own_text, ranking.article) if own_text else event_article(ranking.article, rulebook)
    return {edge: Ruling(piece, ranking.article, citation) for edge, (_, piece) in best.items()}


def stop_ruling(evidence: Iterable[OutageTimeEvidenced]) -> OutageTimeEvidenced | None:
    """For a trip, the start of a repair or a return (Art. 44-45). A boiler has no breaker (Art. 46-47)."""
    ranked = (each for each in evidence if each.source in _LOG_FIRST and not (each.boiler and each.source == "dcs"))
    return min(ranked, key=lambda piece: _LOG_FIRST.index(piece.source), default=None)
