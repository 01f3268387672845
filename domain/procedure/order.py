"""The steps of one life cycle are dated in the order in which they are taken."""

from collections.abc import Iterable
from datetime import date

from domain.errors import IllegalMove


def require_in_order(on: date, earlier: Iterable[date], whose: str) -> None:
    """`whose` names the life cycle, such as "dispute DSP-0001"."""
    last = max(earlier, default=on)
    if on < last:
        raise IllegalMove(f"This step cannot be dated {on}: the last step of {whose} is dated {last}.")
