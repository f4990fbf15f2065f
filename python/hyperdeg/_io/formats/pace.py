"""The hitting set instances of PACE 2025: ``p hs n m``, then one edge a line, with vertices from 1."""

from functools import partial

from ..._core.formats import Headed
from .format import Format, Holds
from .parsing import scan_headed
from .printing import write_headed

FORMAT = Format(
    "pace",
    "PACE",
    ("hgr", "pace"),
    partial(scan_headed, Headed.PACE),
    partial(write_headed, "PACE", "p hs {n} {m}\n"),
    Holds(labels="warning", empty_edges="refused"),
    signature=rb"(?:[c#%][^\r\n]*[\r\n]\s*)*p[ \t]+(?:(?:hs|ds|tw|tdp?|cep)[ \t]+\d+[ \t]+\d|\d+ \d+ hs)",
    known_by="`p hs`",
)
