"""Each folder in `tests/scenarios` holds facts, the answers worked from the rules, and its purpose.

The answers are the latest engine version's. Those of the first, where they are kept, are in `expected-engine-1`.
"""

from pathlib import Path

import pytest

from tests import model
from tests.model.comparing import days_of, differences, read_results

SCENARIOS = sorted(path.parent for path in (Path(__file__).parents[1] / "scenarios").glob("*/span.txt"))
WITH_VERSION_1 = [scenario for scenario in SCENARIOS if (scenario / "expected-engine-1").exists()]
each_scenario = pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.name)


def span_of(scenario):
    return (scenario / "span.txt").read_text(encoding="utf-8").strip()


def expected(folder):
    tables = read_results(folder)
    assert tables, f"{folder} holds no answers"
    return tables


@each_scenario
def test_the_product_gives_the_worked_answers(scenario, vwem):
    span = span_of(scenario)
    vwem("import", scenario / "input")
    before = vwem.position()
    assert differences(expected(scenario / "expected"), vwem.results(span)) == []
    if (scenario / "correction").exists():
        vwem("import", scenario / "correction", "--reason", "late facts")
        assert differences(expected(scenario / "expected-corrected"), vwem.results(span)) == []
        assert differences(expected(scenario / "expected"), vwem.results(span, "--as-of", before)) == []


@each_scenario
def test_the_model_gives_the_worked_answers(scenario):
    days, folders = days_of(span_of(scenario)), [scenario / "input", scenario / "correction"]
    assert differences(expected(scenario / "expected"), model.settle(folders[:1], *days)) == []
    if folders[1].exists():
        assert differences(expected(scenario / "expected-corrected"), model.settle(folders, *days)) == []


@pytest.mark.parametrize("scenario", WITH_VERSION_1, ids=lambda scenario: scenario.name)
def test_the_first_version_keeps_its_answers(scenario, vwem):
    span, answers = span_of(scenario), expected(scenario / "expected-engine-1")
    vwem("import", scenario / "input")
    assert differences(answers, vwem.results(span, "--engine", 1)) == []
    assert differences(answers, model.settle([scenario / "input"], *days_of(span), engine=1)) == []
