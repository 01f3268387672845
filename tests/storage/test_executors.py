import os
import subprocess
import sys
from pathlib import Path

import pytest

from api.demo.market import MarketSize, write_market
from domain.errors import Refusal
from domain.market_time import Span
from ledger.auditing.executors import in_parallel

MONTHS = ["2026-02", "2026-01", "2024-02", "2026-04"]


def test_processes_keep_the_order_and_pass_a_refusal_on():
    results = in_parallel(Span.parse, [*MONTHS, "2026-13"], workers=2)
    assert [len(next(results)) for _ in MONTHS] == [28, 31, 29, 30]
    with pytest.raises(Refusal, match="'2026-13' is not a span"):
        next(results)


def test_two_dask_workers_audit_a_ledger_on_postgresql_as_one_process_does(vwem, postgres):
    vwem.location, size = postgres.new_database(), MarketSize(2, 1, 0, bands=2, orders_per_unit_day=2)
    write_market(folder := vwem.files(), Span.parse("2026-01..2026-02"), size)
    vwem("import", folder)
    for month in ("2026-01", "2026-02"):
        vwem("issue", month, "--date", "2026-03-20")
    on_dask = vwem("audit", "--executor", "dask", "--workers", 2).out
    assert on_dask == vwem("audit", "--workers", 1).out and on_dask.count("agrees") == 2


def test_one_task_or_one_worker_starts_no_process():
    assert list(in_parallel(lambda _: os.getpid(), [1])) == [os.getpid()]
    assert list(in_parallel(lambda _: os.getpid(), [1, 2], workers=1)) == [os.getpid()] * 2
    assert list(in_parallel(abs, [], executor="dask")) == []


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    script = tmp_path / "audit.py"
    lines = [
        "from ledger.auditing.executors import in_parallel",
        "print('start')",
        "print(*in_parallel(abs, [-1, -2], 2))",
    ]
    script.write_text("\n".join(lines), encoding="utf-8")
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
    assert subprocess.check_output([sys.executable, script], env=environment).split() == [b"start", b"1", b"2"]


def test_a_worker_that_dies_is_reported():
    with pytest.raises(Refusal, match="worker process died"):
        list(in_parallel(os._exit, [1, 1], workers=2))


@pytest.mark.parametrize("options", [{"workers": 0}, {"workers": 999}, {"executor": "threads"}])
def test_bad_options_are_refused(options):
    with pytest.raises(Refusal, match="must be"):
        in_parallel(abs, [1], **options)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(Refusal, match="pip install distributed"):
        list(in_parallel(abs, [1], executor="dask"))
