from typing import Any

from .._io.tables.table import Syntax
from .._model.job import Job

__all__ = ["cut", "parse_literal"]

def cut(text: bytes, syntax: Syntax, most: int | None) -> dict[str, Any]: ...
def parse_literal(text: str, start: int, job: Job) -> Any: ...
