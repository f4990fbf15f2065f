"""Importing optional packages."""

import importlib
from typing import Any

from .errors import MissingExtraError


def require(module: str, extra: str, purpose: str) -> Any:
    """Import an optional module, or say what to install for ``purpose``."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"{purpose} needs {package}, which could not be imported ({error}); "
            f"install hyperdeg's '{extra}' extra: pip install 'hyperdeg[{extra}]'"
        ) from error
