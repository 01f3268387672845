"""The faults. A seed fixes the work and the step at which each fault strikes; each drill returns its outcomes."""

from pathlib import Path
from time import sleep

from ledger import Ledger
from tests.faults.books import MONTH, Work
from tests.faults.commands import COMMIT, Running
from tests.postgres import WAL_SEGMENT_BYTES


def _some_work(books, round_):
    """Imports and issues in turn, each with the number of inserts that it makes at the least."""
    if round_ % 3 == 0:
        return books.new_readings(), 26
    if round_ % 3 == 1:
        books.do(books.correction())  # so that there is something to issue
        return books.issue(), 2
    return books.correction(), 2


def _struck(books, rounds, strike, ends_the_command):
    outcomes = []
    for round_ in range(rounds):
        work, inserts = _some_work(books, round_)
        step = COMMIT if round_ % 4 >= 2 else books.random.randint(2, inserts)
        running = Running(books.location, work.arguments, step)
        running.wait_for_pause()
        if is_race := round_ % 4 == 2:  # with the commit itself, which may win
            running.resume()
            sleep(10 ** books.random.uniform(-4, -1.5))
        strike(running)
        if not is_race and not ends_the_command:
            running.resume()
        outcomes.append(running.outcome())
        assert is_race or outcomes[-1].status != 0, "the fault did not strike"
        books.note(work, outcomes[-1])
        if round_ % 5 == 4:
            books.do(work)  # the manual's advice: run it again
    return outcomes


def kills(books, rounds, server):
    return _struck(books, rounds, Running.kill, ends_the_command=True)


def restarts(books, rounds, server):
    return _struck(books, rounds, lambda _: (server.crash(), server.start()), ends_the_command=False)


def full_disk(books, rounds, server):
    outcomes = []
    for round_ in range(rounds):
        outcomes += _fill_server(books, server) if server else [_fill_file(books, round_)]
    return outcomes


def _fill_file(books, round_):
    """There is too little room for an import to grow the file, or for anything else to write its journal."""
    work, _ = _some_work(books, round_)
    room = books.random.randrange(40_000) + (0 if round_ % 3 else Path(books.location).stat().st_size)
    outcome = Running(books.location, work.arguments, most_file_bytes=room).outcome()
    assert outcome.status == 2 and "full" in outcome.said, outcome
    books.note(work, outcome)
    return outcome


def _fill_server(books, server):
    """The server runs with no room for its largest table to grow, and imports go on until one is refused."""
    ((largest,),) = server.execute("SELECT pg_relation_size('market_events')", books.location.rpartition("/")[2])
    server.stop()
    server.start(most_file_bytes=max(largest, WAL_SEGMENT_BYTES) + books.random.randrange(40_000))
    done = []
    while len(done) < 30 and (not done or done[-1][1].status == 0):
        work = books.new_readings()
        done.append((work, Running(books.location, work.arguments).outcome()))
    server.crash()
    server.start()
    assert done[-1][1].status == 2, "the disk did not fill"
    for work, outcome in done:
        books.note(work, outcome)
    return [outcome for _, outcome in done]


def crowd(books, rounds, server):
    """Writers import, correct and issue at once. Readers replay one position, and must all reach the same figures."""
    with books.open() as ledger:
        replay = Work(("settle", MONTH, "--as-of", ledger.head().position))
    outcomes, replays = [], {Running(books.location, replay.arguments).outcome()}
    for _ in range(rounds):
        works = [books.new_readings(), books.correction(), books.correction(), books.issue(), books.issue(), replay]
        books.random.shuffle(works)
        for work, running in [(work, Running(books.location, work.arguments)) for work in works]:
            outcomes.append(outcome := running.outcome())
            books.note(work, outcome)
            replays |= {outcome} if work is replay else set()
    assert len(replays) == 1, "replays of one position differ"
    assert all(outcome.status == 0 for outcome in outcomes), outcomes
    return outcomes


def maintenance_kills(books, rounds, server):
    """A kill during `copy`, `reindex`, or the rebuilding of a missing index, which is how an index is upgraded."""
    outcomes = []
    books.do(books.new_readings())
    for round_ in range(rounds):
        backup = books.folder / f"copy-{round_}.db"
        arguments = [("copy", backup), ("reindex",), ("head",)][round_ % 3]
        with books.open() as ledger:
            head = ledger.head()
            if arguments == ("head",):
                with ledger.context.store.engine.begin() as connection:
                    connection.exec_driver_sql("DROP TABLE market_index")
        if round_ % 3 == 0:
            Ledger(backup).close()
        running = Running(books.location, arguments, books.random.choice([COMMIT, books.random.randint(2, 12)]))
        running.wait_for_pause()
        running.kill()
        outcomes.append(running.outcome())
        with books.open() as ledger:
            assert ledger.head() == head and len(ledger.facts("meter_readings", "2026-12-31")) == 48
        if round_ % 3 == 0:
            with Ledger(backup) as copy:
                assert copy.head().position == 0, "a copy is partial"
    return outcomes


def dropped_at_commit(books, rounds, server):
    def drop(_):
        server.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE state = 'idle in transaction'")

    return _struck(books, rounds, drop, ends_the_command=False)


def restores(books, rounds, server):
    """A backup passes against the checkpoint of its day, and fails against a later one."""
    key, outcomes = books.folder / "signing.key", []
    books.do(Work(("keygen", key)))
    for round_ in range(rounds):
        backup, earlier, later = (
            books.folder / f"{round_}-{name}" for name in ("backup.db", "earlier.json", "later.json")
        )
        books.do(Work(("checkpoint", earlier, "--key", key)))
        books.do(Work(("copy", backup)))
        books.do(books.correction())
        books.do(Work(("checkpoint", later, "--key", key)))
        restored = server.new_database() if server else str(books.folder / f"{round_}-restored.db")
        outcomes.append(Running(str(backup), ("copy", restored)).outcome())
        audits = [("audit", "--checkpoint", each, "--public-key", f"{key}.pub") for each in (earlier, later)]
        assert [Running(restored, audit).outcome().status for audit in audits] == [0, 1]
    return outcomes


ONLY_ON_A_SERVER = (restarts, dropped_at_commit)
DRILLS = {
    "the process is killed": kills,
    "the disk is full": full_disk,
    "the database restarts": restarts,
    "five writers and a reader at once": crowd,
    "a kill during copy, reindex or an index's upgrade": maintenance_kills,
    "the connection drops at the commit": dropped_at_commit,
    "a restore is checked against a checkpoint": restores,
}
