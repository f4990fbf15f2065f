"""Importing optional packages."""

import importlib
from typing import Any

from .errors import MissingExtraError, OutOfMemoryError, is_shortage


def require(module: str, extra: str, purpose: str) -> Any:
    """Import an optional module, or say what keeps it from serving ``purpose``."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except (ImportError, MemoryError, OSError) as error:
        needs, install = f"{purpose} needs {package}, which", f"pip install 'hyperdeg[{extra}]'"
        if is_shortage(error):
            raise OutOfMemoryError(f"{needs} there is too little memory to load; allow more") from error
        if isinstance(error, ModuleNotFoundError):
            way_out = f"install hyperdeg's '{extra}' extra: {install}"
            raise MissingExtraError(f"{needs} could not be imported ({error}); {way_out}") from error
        raise MissingExtraError(f"{needs} is installed but fails to load ({error}); repair it") from error
