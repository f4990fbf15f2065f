"""PaToH: the header ``base n m pins``, then one edge a line, with vertices counted from the base."""

from functools import partial

from ..._core.formats import Headed
from .format import Format, Holds
from .parsing import header_likeness, scan_headed
from .printing import write_headed

FORMAT = Format(
    "patoh",
    "PaToH",
    ("patoh", "u"),
    partial(scan_headed, Headed.PATOH),
    partial(write_headed, "PaToH", "1 {n} {m} {pins}\n"),
    Holds(labels="warning", empty_edges="refused"),
    # Both the edges and the pins must add up, so fewer edges are convincing.
    likeness=partial(header_likeness, Headed.PATOH, convincing=4),
    known_by="a PaToH header that fits",
)
