"""The options that say which degrees and edge sizes a command works on.

@click.command()
@degrees_argument        # or degrees_option, for --degrees FILE
@k_option
@sizes_option
def command(degrees: DegreeInput, k: int | None, sizes: SizesInput | None) -> None:
    require_k_or_sizes(k, sizes)
    wanted, counts = with_sizes(degrees.load, k, sizes)
    generate(wanted, k, sizes=counts)
"""

import functools
import math
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias, get_args

import click
import numpy as np
from numpy.typing import NDArray

from .._io.community_files import read_communities
from .._io.degree_files import read_degrees, read_sizes
from .._model.communities import Composition
from .._model.degrees import Degrees
from .._model.sequence import DegreesLike
from .._verbs.instances import fit_sizes
from .flags import about


@dataclass(frozen=True)
class Shares:
    """The share of the edges that each size has."""

    of: dict[int, float]


Sizes: TypeAlias = dict[int, int] | NDArray[np.int64]
SizesInput: TypeAlias = Sizes | Shares
Command: TypeAlias = Callable[..., Any]


class _Count(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A whole number, also as 1e9 or 1_000_000."""

    name = "integer"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        with suppress(ValueError):
            return int(value)
        with suppress(ValueError):
            if float(value).is_integer():
                return int(float(value))
        self.fail(f"{value!r} is not a whole number", param, ctx)


COUNT = _Count()
# Where the context keeps the name of the file that --sizes read.
SIZES_FILE = "hyperdeg.sizes_file"


@dataclass(frozen=True)
class DegreeInput:
    """Where the command line says the degrees are."""

    file: str | None
    regular: tuple[int, int] | None
    power_law: tuple[int, float, int, int] | None
    file_options: dict[str, Any]
    how_to_give: str

    @property
    def given(self) -> bool:
        return (self.file, self.regular, self.power_law) != (None, None, None)

    def load_if_given(self, k: int | None) -> DegreesLike | None:
        """`load`, for a command that can do without degrees."""
        if self.given:
            return self.load(k)
        for name, value in self.file_options.items():
            if value is not None and name != "encoding":
                twin = (
                    f", or use --edges-{name} for the hypergraph" if name in ("header", "delimiter") else ""
                )
                flag = _FILE_OPTIONS[name][0]
                raise click.UsageError(f"{flag} describes a file of degrees; give one, or leave it out{twin}")
        return None

    def load(self, k: int | None) -> DegreesLike:
        """The degrees. A power law's sum is made divisible by ``k``, so it differs from one k to another."""
        if sum(source is not None for source in (self.file, self.regular, self.power_law)) > 1:
            raise click.UsageError(f"give only one of {self.how_to_give}")
        if self.regular is not None:
            return Degrees.regular(*self.regular)
        if self.power_law is not None:
            return Degrees.power_law(*self.power_law, k=k)
        if self.file is None:
            raise click.UsageError(f"give the degrees: {self.how_to_give}")
        with about("degrees"):
            return read_degrees(self.file, **self.file_options)


def name_or_number(ctx: click.Context, param: click.Parameter, value: str | None) -> str | int | None:
    return int(value) if value is not None and re.fullmatch(r"[0-9]{1,9}", value) else value


_FILE_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "column": (
        "--column",
        {"metavar": "NAME|N", "callback": name_or_number, "help": "The column of degrees, counted from 1."},
    ),
    "label_column": (
        "--label-column",
        {"metavar": "NAME|N", "callback": name_or_number, "help": "The column of labels; 0 for none."},
    ),
    "header": ("--header/--no-header", {"default": None, "help": "Whether the first row names the columns."}),
    "delimiter": ("--delimiter", {"metavar": "CHAR", "help": "What separates degrees; also tab or space."}),
    "thousands": ("--thousands", {"metavar": "CHAR", "help": "What groups digits, as the comma in 1,000."}),
    "comment": ("--comment", {"metavar": "CHAR", "help": "What starts a comment; none for nothing."}),
    "repeated": (
        "--repeated",
        {"type": click.Choice(["sum", "first", "last"]), "help": "The degree of a label that occurs twice."},
    ),
    "missing": ("--missing", {"type": click.Choice(["zero", "skip"]), "help": "What an empty degree means."}),
    "sheet": (
        "--sheet",
        {
            "metavar": "NAME|N",
            "callback": name_or_number,
            "help": "The sheet of a workbook, counted from 1.",
        },
    ),
    "encoding": ("--encoding", {"metavar": "NAME", "help": "The encoding of text input, such as cp1251."}),
}


def _with_degrees(command: Command, file_parameter: Callable[[Command], Command], usage: str) -> Command:
    @functools.wraps(command)
    def gather(*args: Any, degrees_file: str | None, regular: Any, power_law: Any, **values: Any) -> Any:
        options = {name: values.pop(f"degrees_{name}") for name in _FILE_OPTIONS}
        how_to_give = f"{usage} (- for standard input), --regular N D or --power-law N EXPONENT MIN MAX"
        degrees = DegreeInput(degrees_file, regular, power_law, options, how_to_give)
        return command(*args, degrees=degrees, **values)

    decorators = [
        file_parameter,
        click.option("--regular", type=(COUNT, COUNT), metavar="N D", help="N vertices of degree D."),
        click.option(
            "--power-law",
            type=(COUNT, float, COUNT, COUNT),
            metavar="N EXPONENT MIN MAX",
            help="N vertices with power-law degrees from MIN to MAX.",
        ),
    ]
    decorated: Command = gather
    for decorator in reversed(decorators):
        decorated = decorator(decorated)
    # Few runs need the file options, so they go last in the help: click lists parameters in reverse.
    parameters = vars(decorated)["__click_params__"]
    for name, (flag, settings) in _FILE_OPTIONS.items():
        parameters.insert(0, click.Option([flag, f"degrees_{name}"], **settings))
    return decorated


def degrees_argument(command: Command) -> Command:
    """Give ``command`` a `DegreeInput` called ``degrees``, with the file as a positional argument."""
    return _with_degrees(command, click.argument("degrees_file", required=False), "DEGREES_FILE")


def degrees_option(command: Command) -> Command:
    """Give ``command`` a `DegreeInput` called ``degrees``, with the file as ``--degrees``."""
    option = click.option("--degrees", "degrees_file", metavar="FILE", help="A file of the degrees wanted.")
    return _with_degrees(command, option, "--degrees FILE")


def _load_sizes(ctx: click.Context, param: click.Parameter, value: str | None) -> SizesInput | None:
    if value is None:
        return None
    if re.fullmatch(r"[0-9][0-9, ]*", value) and not os.path.exists(value):
        raise click.BadParameter(
            f"{value!r} is no file and has no counts; write them as 2:100,3:50, or give one size as -k"
        )
    if os.path.exists(value) or not re.match(r"\{?\s*\d+\s*[:=]", value):
        ctx.meta[SIZES_FILE] = value
        return read_sizes(value)
    amounts: dict[int, Any] = {}
    for pair in (
        re.sub(r"\s*[:=]\s*", ":", re.sub(r"\s+%", "%", value.strip("{} "))).replace(",", " ").split()
    ):
        if pair.count(":") != 1:
            raise click.BadParameter(f"{pair!r} is not SIZE:COUNT; write them as 2:100,3:50 or 2:70%,3:30%")
        size, amount = COUNT.convert(pair.partition(":")[0], param, ctx), pair.partition(":")[2]
        if size in amounts:
            raise click.BadParameter(f"the size {size} occurs twice; give it one count")
        if "%" in value:
            amounts[size] = _share(pair, amount)
        elif re.fullmatch(r"0?\.0*[1-9][0-9]*", amount):
            raise click.BadParameter(
                f"{pair!r} has no count; write a share as {size}:{100 * float(amount):g}%"
            )
        else:
            amounts[size] = COUNT.convert(amount, param, ctx)
    return Shares(amounts) if "%" in value else amounts


def _share(pair: str, amount: str) -> float:
    if not amount.endswith("%"):
        raise click.BadParameter(f"{pair!r} has no %; give counts throughout, or shares as 2:70%,3:30%")
    with suppress(ValueError):
        if 0 <= float(amount[:-1]) <= 100:
            # So that 33.3% is the very number 0.333, which 33.3 / 100 is not.
            return float(Decimal(amount[:-1]).scaleb(-2))
    raise click.BadParameter(f"{pair!r} has no share from 0% to 100%; write them as 2:70%,3:30%")


def with_sizes(
    load: Callable[[int | None], DegreesLike | None], k: int | None, sizes: SizesInput | None
) -> tuple[Any, Sizes | None]:
    """The degrees that ``load`` gives, and the sizes, with shares turned into counts that fit."""
    if not isinstance(sizes, Shares):
        return load(k), sizes
    # As with -k, a power law is rounded to a sum that these sizes can have.
    degrees = load(math.gcd(*(size for size, share in sizes.of.items() if share)) or None)
    if degrees is None:
        raise click.UsageError("the shares of --sizes are fitted to the degrees; give those, or give counts")
    return degrees, fit_sizes(degrees, sizes.of)


k_option = click.option("-k", "k", type=int, metavar="K", help="The size of every edge.")
sizes_option = click.option(
    "--sizes",
    metavar="SIZE:AMOUNT,...|FILE",
    callback=_load_sizes,
    help="Mixed edge sizes: counts as 2:100,3:50, shares as 2:70%,3:30%, or a file of sizes.",
)


composition_option = click.option(
    "--composition",
    type=click.Choice(get_args(Composition)),
    default="majority",
    show_default=True,
    help="An edge belongs to a community that holds all its vertices (strict), or else more than half.",
)


parallel_option = click.option("--allow-parallel", is_flag=True, help="Let edges be equal, though not loops.")


def load_communities(file: str | None, encoding: str | None) -> Any:
    """What ``communities=`` takes."""
    return None if file is None else read_communities(file, encoding)


def one_standard_input(*files: str | None) -> None:
    """End with a usage error if several of ``files`` are "-"."""
    if files.count("-") > 1:
        raise click.UsageError("standard input can hold only one of the inputs; name a file for the others")


def require_k_or_sizes(k: int | None, sizes: SizesInput | None) -> None:
    """End with a usage error unless exactly one of -k and --sizes was given."""
    if (k is None) == (sizes is None):
        raise click.UsageError("give either the edge size, as -k 3, or mixed sizes, as --sizes 2:100,3:50")
