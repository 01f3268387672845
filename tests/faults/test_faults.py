"""A short run of each fault, on one ledger for each database. `python -m benchmarks faults` is the long one."""

import os
from random import Random

from tests.faults import drills
from tests.faults.books import Books
from tests.postgres import location, postgres  # noqa: F401


def test_nothing_is_lost_or_half_recorded(location, tmp_path, request):  # noqa: F811
    server = request.getfixturevalue("postgres") if "://" in location else None
    books = Books(location, tmp_path, Random(0))
    drills.kills(books, 4, server)
    if os.name != "nt":  # Windows has no limit on a file's size for one process
        drills.full_disk(books, 1 if server else 3, server)
    if server:
        drills.restarts(books, 3, server)
        drills.dropped_at_commit(books, 4, server)
    drills.maintenance_kills(books, 3, server)
    drills.restores(books, 1, server)
    drills.crowd(books, 1, server)
    events, invoices = books.check()
    assert events > 306 and invoices > 1
