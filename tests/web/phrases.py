"""Every phrase that the console can show."""

import re
from pathlib import Path
from typing import get_args

import api.web
from api.documents.labels import EVENT_KINDS, STATUSES
from api.http.confirming import Move
from api.web.language import Language
from api.web.pages.month import DUTIES
from domain.access import ACCESS_ROLES
from domain.billing import dispute_steps
from domain.facts.operations import EventKind
from domain.facts.registry import Technology
from domain.procedure.deadlines import Monthly
from domain.procedure.timetable import TIMETABLES
from domain.rules.outages import OutageKind

WEB = Path(api.web.__file__).parent
CALL = re.compile(r"""(?:\b_|\.language|\bself)\(\s*(?:"([^"]+)"|'([^']+)')""")
STANDINGS = ("awaiting the operator", "open to contest", "in talks", "lapsed", "stands")
DISPUTE_STATUSES = ("time_barred", "open", "answered", "escalated", *get_args(dispute_steps.Outcome))
OTHER_TERMS = ("late", "correction", "agrees", "differs", "PaymentMade", "AdjustmentOffset")


def phrases():
    sources = [path.read_text("utf-8") for pattern in ("*.py", "*.html") for path in WEB.rglob(pattern)]
    written = {double or single for source in sources for double, single in CALL.findall(source)}
    steps = [step.__name__ for step in dispute_steps.DisputeStep.__subclasses__()]
    choices = [name for kind in (EventKind, Technology, OutageKind, Move) for name in get_args(kind)]
    terms = {*steps, *choices, *ACCESS_ROLES, *STANDINGS, *DISPUTE_STATUSES, *OTHER_TERMS} - {*STATUSES, *EVENT_KINDS}
    monthly = {step.text for steps in TIMETABLES.values() for step in steps if isinstance(step, Monthly)}
    return written | {Language("en").term(name) for name in terms} | set(DUTIES.values()) | monthly
