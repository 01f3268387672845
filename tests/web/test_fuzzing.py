"""Schemathesis, in this process: no request makes the server fail, and every answer is as documented."""

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.web.market import DAY, INVOICE, MONTH

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# Random text seldom names anything, so these are put in to reach past the first refusal.
REAL = {"span": DAY, "month": MONTH, "number": INVOICE, "dispute": "DSP-0001"}
SLOW = ("/api/v1/audit", "/api/v1/bundles/{month}", "/api/v1/issues/{month}")
EXAMPLES = 3


@pytest.mark.parametrize("who", ["operator", "participant"])
def test_no_request_makes_the_server_fail(site, shared_site, market, who):
    site.app.state.service.cache = shared_site.app.state.service.cache
    schema = schemathesis.openapi.from_asgi("/openapi.json", site.app)
    operations = [found.ok() for found in schema.get_all_operations()]
    assert len(operations) == sum(map(len, site.app.openapi()["paths"].values()))
    for operation in operations:
        if who in operation.definition.raw["x-roles"]:
            fuzz(operation, {"Authorization": f"Bearer {market.tokens[who]}"})


def fuzz(operation, headers):
    @settings(max_examples=1 if operation.path in SLOW else EXAMPLES, phases=[Phase.generate])
    @given(st.one_of([operation.as_strategy(mode) for mode in schemathesis.GenerationMode]), st.booleans())
    def check(case, real):
        if real and case.path_parameters:
            case.path_parameters |= {name: REAL[name] for name in REAL.keys() & case.path_parameters.keys()}
        case.call_and_validate(headers=headers, checks=CHECKS)

    check()
