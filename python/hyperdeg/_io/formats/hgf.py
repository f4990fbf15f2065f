"""HGF, of SimpleHypergraphs.jl: the header ``n m``, then one edge a line as ``vertex=weight``. Read only."""

from functools import partial

from ..._core.formats import Headed
from .format import Format, Holds
from .parsing import scan_headed

FORMAT = Format(
    "hgf",
    "HGF",
    ("hgf",),
    partial(scan_headed, Headed.HGF),
    holds=Holds(labels="no"),
    signature=rb'(?:"""[^"]*"""\s*)?\d+[ \t]+\d+[ \t]*[\r\n]\s*\d+=(?:[-\d]|true)',
    known_by="`1=1` below a header",
)
