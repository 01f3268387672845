"""A real PostgreSQL server of the tests' own, on loopback, and the fixtures that run a test on both databases."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg
import pytest

from run import postgres_folder

OWNER = "vwem_owner"
WAL_SEGMENT_BYTES = 2**20


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def file_size_limit(most_bytes):
    """For a child process: no file grows past the limit, which is how a full disk looks to a database."""
    if most_bytes is None:
        return None
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))


class PostgresServer:
    def __init__(self):
        self.programs = postgres_folder()
        if self.programs is None:
            raise RuntimeError("PostgreSQL's server is not installed. On Debian: sudo apt-get install postgresql")
        self.folder = Path(tempfile.mkdtemp(prefix="vwem-postgres-"))
        self.data = self.folder / "data"
        self.port, self.password = free_port(), secrets.token_hex(12)
        self._numbers = count(1)
        self._account = {}
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # PostgreSQL refuses to run as root
            import pwd

            nobody = pwd.getpwnam("nobody")
            self._account = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)

    def __enter__(self):
        secret = self.folder / "password"
        secret.write_text(self.password, encoding="utf-8")
        secret.chmod(0o644)  # the folder is private
        options = ["--no-locale", "--encoding=UTF8", "--auth=scram-sha-256", "--wal-segsize=1", "--no-sync"]
        self._run("initdb", "-D", self.data, "-U", OWNER, f"--pwfile={secret}", *options)
        with (self.data / "postgresql.conf").open("a", encoding="utf-8") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {self.port}\nunix_socket_directories = ''\n")
            settings.write("fsync = off\nmax_wal_size = 1GB\n")  # faults here kill processes, not the power
        self.start()
        return self

    def __exit__(self, *_):
        try:
            self.crash()
        finally:
            shutil.rmtree(self.folder, ignore_errors=True)

    def _run(self, program, *arguments, **options):
        # The output goes to a file: on Windows the server inherits a pipe and never closes it.
        with tempfile.TemporaryFile() as output:
            command = [self.programs / program, *map(str, arguments)]
            streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
            status = subprocess.call(command, cwd=self.folder, **streams, **self._account, **options)
            output.seek(0)
            assert status == 0, f"{program} failed: {output.read().decode(errors='replace')}"

    def start(self, most_file_bytes=None):
        log = self.folder / f"server-{next(self._numbers)}.log"
        self._run("pg_ctl", "start", "-w", "-D", self.data, "-l", log, preexec_fn=file_size_limit(most_file_bytes))

    def stop(self):
        self._run("pg_ctl", "stop", "-w", "-D", self.data, "-m", "fast")

    def crash(self):
        """Stops with no checkpoint, so that the next start has to recover."""
        self._run("pg_ctl", "stop", "-w", "-D", self.data, "-m", "immediate")

    def url(self, database, user=OWNER, password=None):
        return f"postgresql://{user}:{password or self.password}@127.0.0.1:{self.port}/{database}"

    def execute(self, statement, database="postgres"):
        with psycopg.connect(self.url(database), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def new_database(self):
        name = f"ledger_{next(self._numbers)}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@pytest.fixture(scope="session")
def postgres():
    with PostgresServer() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """Where a new ledger may go. A test that asks for it runs once on each database."""
    if request.param == "sqlite":
        return str(tmp_path / "sổ cái #1 %41.db")
    return request.getfixturevalue("postgres").new_database()
