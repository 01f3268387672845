"""A sample of amounts, and the source file and row of each fact that they rest on."""

from api.language.names import COLUMNS, name_of
from api.writers.documents.model import Cell, Document, Fact, Lang, Table
from api.writers.working_papers.provenance import provenance
from domain.messages import Message, label, verbatim
from ledger.store import Head
from projections.explain.node import Node
from projections.papers.sample import Drawn, Sample

_NUMBER = Message("papers.number", "No.")
_METHOD = label(
    "The population is every amount that is not zero and that enters a charge: each payment of each period, and each "
    "monthly amount. A draw picks one đồng at random, whatever its sign, and takes the amount that holds it. "
    "No amount is taken twice. The same ledger position, size and seed give the same sample."
)
_POOLED = label(
    "A plant that sells to the wholesale buyers has its own payments in the population, beside what each buyer pays "
    "for it at the spot price. The buyers' shares of a total are not in it."
)
_NOT_TRACED = label("Worked from the whole market or month; explain it to go further")


def sample_document(sample: Sample, head: Head, engine: int, lang: Lang) -> Document:
    facts: list[Fact] = [
        (label("Day or month"), verbatim(sample.settlement.span)),
        (label("Party"), sample.party or label("The whole ledger")),
        (label("Seed"), str(sample.seed)),
        (label("Amounts in the population"), sample.population),
        (label("Their worth, ignoring signs (đ)"), sample.worth),
        (label("Amounts drawn"), len(sample.drawn)),
    ]
    return Document(
        label("AUDIT SAMPLE"),
        lang,
        facts=facts,
        opening=[_METHOD, _POOLED],
        tables=[_figures(sample.drawn), _sources(sample.drawn)],
        provenance=provenance(sample.settlement, head, engine),
    )


def _figures(drawn: list[Drawn]) -> Table:
    headings = [
        *(_NUMBER, label("Seller"), label("Buyer"), COLUMNS["plant"], label("Payment")),
        *(label("Trading day"), label("Period"), label("Figure"), label("Amount")),
        *(label("Formula"), Message("papers.article", "Article")),
    ]
    rows: list[list[Cell]] = [
        [
            *(str(number), *account, name_of(line)),
            *(figure.day, str(figure.period or ""), figure.title or figure.figure, figure.value),
            *(figure.formula, figure.source),
        ]
        for number, (account, line, figure, _) in enumerate(drawn, 1)
    ]
    return Table(label("The amounts drawn"), headings, rows, sheet=Message("papers.sample", "Sample"))


def _sources(drawn: list[Drawn]) -> Table:
    headings = [
        *(_NUMBER, label("Fact"), label("Value")),
        *(
            label("File"),
            label("Sheet"),
            label("Row"),
            label("Position"),
            label("Recorded by"),
            label("Agreed to source"),
        ),
    ]
    rows = [[str(number), *_source(node)] for number, each in enumerate(drawn, 1) for node in each.sources]
    return Table(
        label("The facts that each amount rests on"), headings, rows, sheet=Message("papers.sources", "Sources")
    )


def _source(node: Node) -> list[Cell]:
    named: list[Cell] = [node.title or node.figure, node.value]
    if (origin := node.origin) is None:
        return [*named, _NOT_TRACED]
    return [
        *named,
        origin.file or node.source,
        origin.sheet,
        str(origin.row or ""),
        str(origin.position),
        origin.recorder,
    ]
