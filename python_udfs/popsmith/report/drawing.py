"""The look that all charts share, and their way into the page."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter

from popsmith.report.content import Figure

INK, MUTED, ALERT = "#1f2933", "#7b8794", "#c2410c"
# Told apart also with red-green colour blindness.
COLOURS = {
    "survey": "#52606d",
    "reweighted": "#0072b2",
    "simulated": "#e69f00",
    "assembled": "#009e73",
}
WIDTH = 9.6
LONGEST_LABEL = 18
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "popsmith",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["Helvetica", "Arial", "DejaVu Sans"],
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
}
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}")


@contextmanager
def chart(
    parts: list[Any], caption: str, panels: int = 1, height: float = 3.2
) -> Iterator[list[Axes]]:
    """Yields panels side by side to draw on, then appends the figure to `parts`."""
    with mpl.rc_context(_STYLE):
        canvas = Canvas(figsize=(WIDTH, height), layout="constrained")
        yield list(canvas.subplots(1, panels, squeeze=False)[0])
        text = io.StringIO()
        canvas.savefig(
            text,
            format="svg",
            dpi=150,
            metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")),
        )
    parts.append(Figure(caption, text.getvalue()[text.getvalue().index("<svg") :]))


def short(label: object, longest: int = LONGEST_LABEL) -> str:
    text = "(empty)" if label is None else str(label)
    return text if len(text) <= longest else text[: longest - 1] + "\N{HORIZONTAL ELLIPSIS}"
