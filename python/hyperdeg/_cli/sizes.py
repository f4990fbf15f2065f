"""The options that give the sizes of the edges."""

import math
import os
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import click

import hyperdeg as hd

from .options import integer
from .private import power_law_sizes, read_sizes

_FILE, _TEXT = "hyperdeg.sizes_file", "hyperdeg.sizes"


class Shares(dict[int, float]):
    """The share of the edges that each size has."""


class Law(dict[str, Any]):
    """The arguments of a power law of sizes."""


def size_or_kind(text: str) -> Any:
    """3 is a size. 1,2 and 1+2 are the kind (1, 2)."""
    counts = tuple(map(integer, re.split(r",|(?<![eE])\+", text.strip("() +"))))
    return counts if len(counts) > 1 else counts[0]


def _load_sizes(ctx: click.Context, param: click.Parameter, value: str | None) -> Any:
    if value is None:
        return None
    ctx.meta[_TEXT] = value
    if value.startswith("power-law:"):
        if len(law := value.partition(":")[2].split(",")) != 3:
            raise click.BadParameter(f"{value!r} has no EXPONENT,MIN,MAX; write it as power-law:2.5,2,10")
        return Law(exponent=click.FLOAT(law[0]), low=integer(law[1]), high=integer(law[2]))
    if re.fullmatch(r"[0-9][0-9, ]*", value) and not os.path.exists(value):
        raise click.BadParameter(
            f"{value!r} is no file and has no counts; write them as 2:100,3:50, or give one size as -k"
        )
    if os.path.exists(value) or not re.match(r"\{?\s*(\d[\d+]*|\([\d, ]+\))\s*[:=]", value):
        ctx.meta[_FILE] = value
        return read_sizes(value)
    amounts: dict[int, Any] = {}
    value = re.sub(r"\([\d, ]+\)", lambda kind: "+".join(re.findall(r"\d+", kind[0])), value)
    for pair in (
        re.sub(r"\s*[:=]\s*", ":", re.sub(r"\s+%", "%", value.strip("{} "))).replace(",", " ").split()
    ):
        if pair.count(":") != 1:
            raise click.BadParameter(f"{pair!r} is not SIZE:COUNT; write them as 2:100,3:50 or 2:70%,3:30%")
        size, amount = size_or_kind(pair.partition(":")[0]), pair.partition(":")[2]
        if size in amounts:
            raise click.BadParameter(f"the size {size} occurs twice; give it one count")
        if "%" in value:
            amounts[size] = _share(pair, amount)
        elif re.fullmatch(r"0?\.0*[1-9][0-9]*", amount):
            raise click.BadParameter(
                f"{pair!r} has no count; write a share as {size}:{100 * float(amount):g}%"
            )
        else:
            amounts[size] = integer(amount)
    return Shares(amounts) if "%" in value else amounts


def _share(pair: str, amount: str) -> float:
    if not amount.endswith("%"):
        raise click.BadParameter(f"{pair!r} has no %; give counts throughout, or shares as 2:70%,3:30%")
    with suppress(ValueError):
        if 0 <= float(amount[:-1]) <= 100:
            # So that 33.3% is the very number 0.333, which 33.3 / 100 is not.
            return float(Decimal(amount[:-1]).scaleb(-2))
    raise click.BadParameter(f"{pair!r} has no share from 0% to 100%; write them as 2:70%,3:30%")


def with_sizes(load: Callable[[int | None], Any], k: int | None, sizes: Any) -> tuple[Any, Any]:
    """The degrees that ``load`` gives, and the sizes, with shares turned into counts that fit."""
    if not isinstance(sizes, (Shares, Law)):
        return load(k), sizes
    # As with -k, a power law is rounded to a sum that these sizes can have.
    law = sizes if isinstance(sizes, Law) else None
    used: Any = range(law["low"], law["high"] + 1)[:2] if law else [s for s, share in sizes.items() if share]
    degrees = load(math.gcd(*used) or None)
    if degrees is None:
        raise click.UsageError("the shares of --sizes are fitted to the degrees; give those, or give counts")
    return degrees, power_law_sizes(degrees, **law) if law else hd.fit_sizes(degrees, sizes)


def sizes_file() -> str | None:
    """The file that --sizes has read, if any."""
    return click.get_current_context().meta.get(_FILE)


def sizes_given() -> str | None:
    """--sizes as it was typed."""
    return click.get_current_context().meta.get(_TEXT)


sizes_option = click.option(
    "--sizes",
    metavar="SIZE:AMOUNT,...|FILE",
    callback=_load_sizes,
    help="Edge sizes: counts as 2:100,3:50, shares as 2:70%,3:30%, power-law:EXPONENT,MIN,MAX, or a file. "
    "With roles, kinds as 1+2:500,2+2:100.",
)
