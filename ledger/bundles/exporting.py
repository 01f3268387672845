"""Writes a bundle. The month is replayed first, to learn which events from outside it are needed."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from domain.billing.tables import CalendarDaySet
from domain.engines import LATEST
from domain.errors import NotFound, Refusal
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import Action, Message
from ledger.bundles import contents
from ledger.bundles.contents import CHAIN, EVENTS, MANIFEST, Manifest
from ledger.context import AsOf, Context
from ledger.files.destination import Destination, FileKind
from ledger.proofs.chain import signature_holds
from ledger.store.chain import GENESIS, Frame, Head, Header, body_digest, broken_chain, heading_of, link_hash
from projections.dependencies.timeline import Heading, NotingTimeline
from projections.replay import Issues, MonthReplay, replay_month

Target = str | os.PathLike[str] | IO[bytes]


BUNDLE = FileKind(Message("bundle.kind", "an audit bundle"), contents.is_bundle)


class Exported(NamedTuple):
    head: Head
    events: int  # whose bodies it holds
    replay: MonthReplay


def export(context: Context, month: str | Span, target: Target, as_of: AsOf = None) -> Exported:
    """Writes the month's bundle to a path or a binary file. It holds every party's figures."""
    month = Span.parse_month(month)
    store = context.store
    store.require_whole()
    head = context.head(as_of)
    timeline = NotingTimeline(store)
    invoices = store.headers(last=head.position, kind=InvoiceIssued.KIND)
    sellers = [(header.position, header.subject) for header in invoices]
    issues = Issues(timeline, head.position, lambda at: store.head(at).hash, sellers, signature_holds)
    with Destination(target, BUNDLE).open() if isinstance(target, str | os.PathLike) else nullcontext(target) as file:
        replay = replay_month(issues, month)
        contents.as_it_stands(issues, month)

        def is_wanted(heading: Heading) -> bool:
            """No replay reads the working days, but whoever opens the bundle needs them for its deadlines."""
            return heading.kind == CalendarDaySet.KIND or contents.belongs(heading, month, timeline.questions)

        count = _pack(context, file, month, head, is_wanted)
    return Exported(head, count, replay)


def _pack(context: Context, file: IO[bytes], month: Span, head: Head, belongs: Callable[[Heading], bool]) -> int:
    from zipfile import ZIP_DEFLATED, ZipFile

    count = 0
    has_month = False
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as bundle, TemporaryFile() as chain:
        with bundle.open(MANIFEST, "w") as manifest:
            described = Manifest(month=str(month), engine_version=LATEST.number, **head._asdict())
            manifest.write(described.model_dump_json(indent=2).encode())
        with bundle.open(EVENTS, "w") as events:
            for header, frame, digest in _links(context, head):
                chain.write(b"%b %b\n" % (digest.encode(), frame.header))
                if belongs(heading := heading_of(header)):
                    events.write(frame.state() + b"\n")
                    count += 1
                    has_month = has_month or contents.is_of_month(heading, month)
        chain.seek(0)
        with bundle.open(CHAIN, "w", force_zip64=True) as packed:
            shutil.copyfileobj(chain, packed)
        if any(member.file_size > contents.MOST_BYTES[member.filename] for member in bundle.infolist()):
            raise Refusal(
                Message(
                    "bundle.month_too_large",
                    "{month} is too large for a bundle. Hand over a whole copy instead: {copy}.",
                    month=month,
                    copy=Action("copy"),
                )
            )
    if not has_month:
        raise NotFound(
            Message(
                "bundle.month_empty",
                "Nothing on record is dated in {month}, so there is nothing to export.",
                month=month,
            )
        )
    return count


def _links(context: Context, head: Head) -> Iterator[tuple[Header, Frame, str]]:
    previous = GENESIS
    for position, row in enumerate(context.store.scan(1, head.position), 1):
        header = row.header()
        frame = Frame.parse(row.state)
        previous = link_hash(previous, frame.header, digest := body_digest(frame.body))
        if row.position != position or previous.encode() != frame.hash:
            raise broken_chain(position)
        yield header, frame, digest
