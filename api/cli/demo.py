"""`vwem demo`."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import say, show_table
from api.cli.shell import quoted
from api.demo.folder import DemoFolder
from api.demo.story import BUYER, MONTH, PLANT, SELLER, Scene, play_demo
from ledger import Ledger

commands = typer.Typer()
WIDTH = 100


@commands.command()
def demo(
    folder: Annotated[Path, typer.Option("--dir", metavar="DIR", help="The demo's own folder.")] = Path("vwem-demo"),
    serve: Annotated[bool, typer.Option("--serve", help="Then open the web console on it.")] = False,
    port: Annotated[int, typer.Option(min=0, max=65_535, help="With --serve. 0 takes a free one.")] = 8000,
) -> None:
    """Build a made-up market in a ledger of its own, and walk through its month. It starts afresh each time."""
    location = DemoFolder(folder).ledger
    say(f"The demo keeps to its own ledger: read each command below as ending in --ledger {quoted(str(location))}\n")
    for number, scene in enumerate(play_demo(folder), 1):
        _tell(number, scene)
    say("Things to try:\n")
    for command in things_to_try(folder):
        say(f"  {_line([*command, '--ledger', location])}")
    if serve:
        _serve(location, port)
    else:
        say(f"  {_line(['demo', '--serve', '--dir', folder])}")


def things_to_try(folder: Path) -> list[list[object]]:
    return [
        ["explain", PLANT, MONTH.last, 20, "qc"],
        ["dispute", "show", "DSP-0001"],
        ["balance", f"{SELLER}-000001"],
        ["calendar", "--for", SELLER],
        ["settle", MONTH, "--out", folder / "results"],
    ]


def _line(words: Sequence[object]) -> str:
    return " ".join(["vwem", *(quoted(str(word)) for word in words)])


def _tell(number: int, scene: Scene) -> None:
    say(f"{number}. {scene.title}\n{textwrap.fill(scene.text, WIDTH, break_on_hyphens=False)}\n")
    say("".join(f"  $ {_line(command)}\n" for command in scene.commands))
    if scene.rows:
        show_table(scene.headers, scene.rows)
        say()
    if scene.outcome:
        say(f"{textwrap.fill(scene.outcome, WIDTH, break_on_hyphens=False)}\n")


def _serve(location: Path, port: int) -> None:
    from api.server.running import serve
    from domain.access import Holder

    holders = [Holder("operator"), Holder("auditor"), Holder("participant", SELLER), Holder("participant", BUYER)]
    say()
    with Ledger(location, create=False) as ledger:
        serve(ledger, host="127.0.0.1", port=port, links=holders)
