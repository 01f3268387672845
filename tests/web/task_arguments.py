"""Arguments for any task, so that a new one is walked with no list to keep."""

from datetime import date
from decimal import Decimal

from api.tasks.arguments import parse_dong
from tests.web.market import DAY, INVOICE, METER, MONTH, OWNER, PLANT, UNIT, readings

BY_NAME = {"year": 2026, "plant": PLANT, "member": PLANT, "unit": UNIT, "dispute": "DSP-0001", "table": "plants"}
BY_WIDGET = {"span": DAY, "month": MONTH, "party": OWNER, "invoice": INVOICE}
BY_METAVAR = {"SPAN": DAY, "MONTH": MONTH, "YEAR": "2026", "DAY": DAY, "DATE": DAY, "POSITION": "1"}
BY_TYPE = {int: 1, Decimal: "1", date: DAY, bool: True}
FILE = ("fix.csv", readings(METER, 21, 5))


def value_for(field):
    """One that has the right form. The task may still refuse it."""
    about = field.about
    if field.choices:
        return field.choices[0]
    if about.parse is parse_dong:
        return 5
    guesses = (BY_NAME.get(field.name), BY_WIDGET.get(about.widget), BY_TYPE.get(field.type))
    found = next(filter(None, guesses), BY_METAVAR.get(about.metavar, "x"))
    return found if field.type in (int, bool) else str(found)


def offered(task):
    return [field for field in task.fields if not (field.is_output or field.about.only_local)]


def required_values(task):
    return {field.name: value_for(field) for field in offered(task) if field.required and not field.is_file}


def required_files(task):
    return {field.name: FILE for field in offered(task) if field.required and field.is_file}


def page_of(task):
    return "/do/" + task.name.replace(" ", "/")
