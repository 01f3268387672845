"""A frame with two axes, and the marks that go in it. Colours are classes, since the content policy bars styles."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from markupsafe import Markup

from api.web.language import Language

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 1000, 68, 16, 26, 28
Point = tuple[float, float]


def element(tag: str, inner: str = "", /, **attributes: object) -> Markup:
    """`kind` is its class. Text is escaped, unless it is Markup already."""
    named = (("class" if name == "kind" else name.replace("_", "-"), value) for name, value in attributes.items())
    written = (Markup(' {}="{}"').format(n, f"{v:.1f}" if isinstance(v, float) else v) for n, v in named)
    return Markup("<{0}{1}>{2}</{0}>").format(tag, Markup("").join(written), inner)


def ticks(low: float, high: float, about: int = 5) -> list[Decimal]:
    """Round numbers that reach from under `low` to over `high`."""
    rough = max(high - low, 1) / about
    size = Decimal(10) ** math.floor(math.log10(rough))
    step = next(size * factor for factor in (1, 2, 5, 10) if size * factor >= rough)
    first = math.floor(low / float(step))
    return [step * count for count in range(first, max(math.ceil(high / float(step)), first + 1) + 1)]


class Plot:
    def __init__(self, title: str, height: int, x_range: Point, y_range: Point = (0, 1)) -> None:
        self._title, self.height, self._x_range, self._y_range = title, height, x_range, y_range
        self._marks: list[Markup] = []

    def x(self, value: float) -> float:
        low, high = self._x_range
        return float(LEFT + (value - low) / ((high - low) or 1) * (WIDTH - LEFT - RIGHT))

    def y(self, value: float) -> float:
        low, high = self._y_range
        return float(self.height - BOTTOM - (value - low) / ((high - low) or 1) * (self.height - TOP - BOTTOM))

    def add(self, mark: Markup, tip: str = "", link: str = "") -> None:
        inner = (element("title", tip) if tip else Markup("")) + mark
        self._marks.append(
            element("a", inner, href=link, tabindex=-1) if link else element("g", inner) if tip else mark
        )

    def y_axis(self, language: Language, unit: str) -> None:
        """Widens the range to round numbers, so it comes before any mark."""
        marks = ticks(*self._y_range)
        self._y_range = float(marks[0]), float(marks[-1])
        for value in marks:
            y = self.y(float(value))
            self.add(element("line", x1=LEFT, x2=WIDTH - RIGHT, y1=y, y2=y, kind="grid" if value else "axis"))
            self.add(element("text", language.number(value), x=LEFT - 8, y=y + 4, kind="end"))
        self.add(element("text", unit, x=LEFT - 8, y=12, kind="end unit"))

    def x_axis(self, labels: Iterable[tuple[float, str]]) -> None:
        for value, text in labels:
            self.add(element("text", text, x=self.x(value), y=self.height - 8, kind="middle"))

    def box(self, x: Point, y: Point, kind: str, tip: str = "", link: str = "", gap: float = 0) -> None:
        left, top = self.x(x[0]) + gap, self.y(max(y))
        size = {"width": max(self.x(x[1]) - gap - left, 0.3), "height": self.y(min(y)) - top}
        self.add(element("rect", x=left, y=top, kind=kind, **size), tip, link)

    def column(self, x: Point, kind: str, tip: str = "", link: str = "") -> None:
        self.box(x, self._y_range, kind, tip, link)

    def line(self, points: Iterable[Point], kind: str) -> None:
        self.add(element("polyline", points=" ".join(f"{self.x(x):.1f},{self.y(y):.1f}" for x, y in points), kind=kind))

    def steps(self, values: Sequence[float | None], width: float, kind: str) -> None:
        """One level for each period, broken where there is none."""
        path, drawing = [], False
        for at, value in enumerate(values):
            if value is not None:
                move = "V" if drawing else f"M{self.x(at * width):.1f},"
                path.append(f"{move}{self.y(value):.1f}H{self.x((at + 1) * width):.1f}")
            drawing = value is not None
        self.add(element("path", d="".join(path), kind=kind))

    def dot(self, at: Point, kind: str) -> None:
        self.add(element("circle", cx=self.x(at[0]), cy=self.y(at[1]), r=3.4, kind=kind))

    def upright(self, x: float, kind: str, text: str) -> None:
        self.line([(x, self._y_range[0]), (x, self._y_range[1])], kind)
        self.note((x, self._y_range[1]), text, "note end" if self.x(x) > WIDTH * 0.8 else "note middle")

    def note(self, at: Point, text: str, kind: str = "note", lift: float = 7) -> None:
        self.add(element("text", text, x=self.x(at[0]), y=self.y(at[1]) - lift, kind=kind))

    def svg(self) -> Markup:
        frame = {"viewBox": f"0 0 {WIDTH} {self.height}", "role": "group", "aria_label": self._title}
        return element("svg", Markup("").join(self._marks), kind="chart", **frame)
