"""hMETIS: the header ``m n``, then one edge a line, with vertices counted from 1."""

from functools import partial

from ..._core.formats import Headed
from .format import Format, Holds
from .parsing import header_likeness, scan_headed
from .printing import write_headed

FORMAT = Format(
    "hmetis",
    "hMETIS",
    ("hgr", "hmetis"),
    partial(scan_headed, Headed.HMETIS),
    partial(write_headed, "hMETIS", "{m} {n}\n"),
    Holds(labels="warning", empty_edges="refused"),
    likeness=partial(header_likeness, Headed.HMETIS),
    known_by="an hMETIS header that fits",
)
