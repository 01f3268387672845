"""The faults. A seed fixes the work and the step at which each fault strikes; each drill returns its outcomes."""

from pathlib import Path
from time import sleep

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


DRILLS = {
    "the process is killed": kills,
    "the disk is full": full_disk,
    "the database restarts": restarts,
    "five writers and a reader at once": crowd,
}
