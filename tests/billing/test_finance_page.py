import shlex

from tests.test_manual import block


def test_the_finance_pages_commands_print_what_their_comments_say(issued, monkeypatch):
    monkeypatch.chdir(issued.folder)
    for line in block("docs/finance.md", "sh").splitlines():
        command = shlex.split(line, comments=True)[1:]
        printed = issued(*command).out
        assert line.partition("# ")[2] in printed, line
        if "--out" in command:
            assert (issued.folder / command[-1]).stat().st_size > 1000
    journal = (issued.folder / "journal.csv").read_text("utf-8-sig")
    assert "5112,Doanh thu bán điện,0,1488000000,SB,,Accrued for 2026-08" in journal
