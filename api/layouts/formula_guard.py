"""A spreadsheet runs a CSV cell that begins like a formula, unless an apostrophe comes first."""


def guarded(text: str) -> str:
    return f"'{text}" if _is_like_formula(text) else text


def without_guard(cell: str) -> str:
    """So that what we write reads back equal."""
    return cell[1:] if cell.startswith("'") and _is_like_formula(cell) else cell


def _is_like_formula(text: str) -> bool:
    """Text with apostrophes of its own gets one more, or reading it back would take one away."""
    return text.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r"))
