"""Every input table, declared once: for reading files, for templates, and for describing the tables.

To add a table, list its fact in `domain/catalogue.py`, and give it a `Layout` in the `LAYOUTS` of
any module of this package. A new module is found by itself:

    LAYOUTS = (
        Layout(
            FixedPriceAgreed,
            title="Giá cố định",
            note=label("A contract's fixed price in each year."),
            headings={"fixed_price": "Giá cố định|Giá FC"},
            examples=[{"fixed_price": "450"}],
        ),
    )

- The columns, their kinds and the key come from the fact (`columns.py`). A column's name is its
  English heading, and tells its unit (`measures.py`).
- `title` and `headings` are Vietnamese. Templates show the first spelling, and files may use any.
- Leave out the headings and example values that `usual.py` has. An example row must import
  together with the other tables' rows.
- `python -m tests.manual.generated` then gives the table its row in the manual.
"""

import pkgutil
from functools import cache
from importlib import import_module

from api.layouts.inputs.columns import RETRACT, Column
from api.layouts.inputs.table import Layout, Table
from domain.catalogue import TABLES

__all__ = ["GUIDE_SHEET", "LISTS_SHEET", "RETRACT", "Column", "Table", "input_tables"]

# The template workbook's sheets that hold no table.
GUIDE_SHEET = "Guide - Hướng dẫn"
LISTS_SHEET = "Lists - Danh mục"


@cache
def input_tables() -> dict[str, Table]:
    """By name, in the catalogue's order. A fact with no layout, such as an estimate, cannot be imported."""
    modules = (import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__))
    layouts: dict[str, Layout] = {
        layout.fact.KIND: layout for module in modules for layout in getattr(module, "LAYOUTS", ())
    }
    return {name: layouts[name].table() for name in TABLES if name in layouts}
