"""Writes a bundle. The month is replayed first, to learn which events from outside it are needed."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from domain.engines import LATEST
from domain.errors import DamagedLedger, NotFound, Refusal
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from ledger.auditing.chain import signature_holds
from ledger.bundles import contents
from ledger.bundles.contents import CHAIN, EVENTS, MANIFEST, Manifest
from ledger.context import AsOf, Context
from ledger.files.destination import Destination, FileKind
from ledger.store.chain import GENESIS, Frame, Head, Header, body_digest, heading_of, link_hash
from projections.dependencies.timeline import Heading, NotingTimeline
from projections.replay import Issues, MonthReplay, replay_month

Target = str | os.PathLike[str] | IO[bytes]


def _is_bundle(path: Path) -> bool:
    from zipfile import BadZipFile, ZipFile

    try:
        with ZipFile(path) as bundle:
            return sorted(bundle.namelist()) == sorted((MANIFEST, EVENTS, CHAIN))
    except (BadZipFile, NotImplementedError, ValueError):
        return False


BUNDLE = FileKind("an audit bundle", _is_bundle)


class Exported(NamedTuple):
    head: Head
    events: int  # whose bodies it holds
    replay: MonthReplay


def export(context: Context, month: str | Span, target: Target, as_of: AsOf = None) -> Exported:
    """Writes the month's bundle to a path or a binary file. It holds every party's figures."""
    month, store = Span.parse_month(month), context.store
    store.require_whole()
    head, timeline = store.head(context.position(as_of)), NotingTimeline(store)
    sellers = [(h.position, h.subject) for h in store.headers(last=head.position, kind=InvoiceIssued.KIND)]
    issues = Issues(timeline, head.position, lambda at: store.head(at).hash, sellers, signature_holds)
    with Destination(target, BUNDLE).open() if isinstance(target, str | os.PathLike) else nullcontext(target) as file:
        replay = replay_month(issues, month)
        contents.as_it_stands(issues, month)
        count = _pack(context, file, month, head, lambda heading: contents.belongs(heading, month, timeline.questions))
    return Exported(head, count, replay)


def _pack(context: Context, file: IO[bytes], month: Span, head: Head, belongs: Callable[[Heading], bool]) -> int:
    from zipfile import ZIP_DEFLATED, ZipFile

    count, has_month = 0, False
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as bundle, TemporaryFile() as chain:
        with bundle.open(MANIFEST, "w") as manifest:
            described = Manifest(month=str(month), engine_version=LATEST.number, **head._asdict())
            manifest.write(described.model_dump_json(indent=2).encode())
        with bundle.open(EVENTS, "w") as events:
            for header, frame, digest in _links(context, head):
                chain.write(b"%b %b\n" % (digest.encode(), frame.header))
                if belongs(heading := heading_of(header)):
                    events.write(frame.state() + b"\n")
                    count, has_month = count + 1, has_month or contents.is_of_month(heading, month)
        chain.seek(0)
        with bundle.open(CHAIN, "w", force_zip64=True) as packed:
            shutil.copyfileobj(chain, packed)
        if any(member.file_size > contents.MOST_BYTES[member.filename] for member in bundle.infolist()):
            raise Refusal(f"{month} is too large for a bundle. Hand over a whole copy instead: `vwem copy`.")
    if not has_month:
        raise NotFound(f"Nothing on record is dated in {month}, so there is nothing to export.")
    return count


def _links(context: Context, head: Head) -> Iterator[tuple[Header, Frame, str]]:
    previous = GENESIS
    for position, row in enumerate(context.store.scan(1, head.position), 1):
        header, frame = row.header(), Frame.parse(row.state)
        previous = link_hash(previous, frame.header, digest := body_digest(frame.body))
        if row.position != position or previous.encode() != frame.hash:
            raise DamagedLedger(f"The chain is broken at position {position}. Run `vwem audit`.")
        yield header, frame, digest
