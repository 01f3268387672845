"""`Ledger` keeps every method that was released, and gives scripts text."""

import inspect
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from pydantic import BaseModel

from domain.messages import Message, Text
from ledger.facade.plain_text import plain_text
from projections.explain.node import Node
from projections.findings import Findings

RELEASED = Path(__file__).with_name("released_methods.txt").read_text().splitlines()
LATE = Message("test.late", "{days:day|days} late", days=2)


def shape(parameter):
    is_function = parameter.default is not parameter.empty and callable(parameter.default)
    return parameter.name, parameter.kind, ... if is_function else parameter.default


def test_every_released_method_keeps_its_arguments(ledger):
    assert len(RELEASED) > 80
    for line in RELEASED:
        name, _, arguments = line.partition("(")
        released = inspect.signature(eval(f"lambda {arguments[:-1]}: None")).parameters
        now = inspect.signature(getattr(ledger, name)).parameters
        assert [shape(now[each]) for each in released] == list(map(shape, released.values())), name
        by_place = [each for each in released if released[each].kind != inspect.Parameter.KEYWORD_ONLY]
        assert list(now)[: len(by_place)] == by_place, name
        assert all(now[added].default is not inspect.Parameter.empty for added in now.keys() - released), name
    with pytest.raises(AttributeError, match="setle"):
        ledger.setle("2019-06")


def test_a_use_case_is_not_imported_until_it_is_called():
    script = "import sys, ledger; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    folders = {name.split(".")[1] for name in loaded if name.startswith("ledger.")}
    assert folders == {"context", "facade", "scratch", "store"}


class Pair(NamedTuple):
    words: Text
    count: int


class Model(BaseModel):
    notes: list[Text]


@dataclass(frozen=True)
class Result:
    parts: object
    figures: object = None


def test_every_message_in_a_result_becomes_english_and_the_original_is_kept():
    findings = Findings()
    findings.add(LATE, "COAL")
    result = Result({LATE: [Pair(LATE, 1), Model(notes=[LATE]), findings]}, np.arange(3))
    plain = plain_text(result)
    pair, model, found = plain.parts["2 days late"]
    assert (pair.words, model.notes) == ("2 days late", ["2 days late"])
    assert [(finding.message, finding.subject) for finding in found] == [("2 days late", "COAL")]
    assert plain.figures is result.figures
    assert result.parts[LATE][1].notes == [LATE]


def test_a_result_with_no_message_is_not_copied():
    result = Result([Pair("words", 1), {"a": (1, 2)}])
    assert plain_text(result) is result


def test_an_explanation_stays_lazy_and_keeps_shared_inputs_shared():
    asked = []
    leaf = Node("qmq", 1, why=LATE)
    branches = [Node(name, 1, find_inputs=lambda: asked.append(1) or [leaf]) for name in "ab"]
    first, second = plain_text(Node("sum", 2, find_inputs=lambda: branches)).inputs
    assert not asked
    assert first.inputs[0] is second.inputs[0]
    assert first.inputs[0].why == "2 days late"
