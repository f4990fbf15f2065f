"""The options that say which degrees a command works on, and the checks on its input files."""

from dataclasses import astuple, dataclass
from functools import partial
from typing import Any

import click

import hyperdeg as hd

from . import options
from .flags import about
from .options import Option, integer
from .private import read_communities

_choices = partial(options.choices, hd.read_degrees)
_NAME_OR_NUMBER = {"metavar": "NAME|N", "type": options.name_or_number}
# The keywords of `read_degrees`.
_FILE_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "column": ("--column", {**_NAME_OR_NUMBER, "help": "The column of degrees, counted from 1."}),
    "label_column": ("--label-column", {**_NAME_OR_NUMBER, "help": "The column of labels; 0 for none."}),
    "header": ("--header/--no-header", {"default": None, "help": "Whether the first row names the columns."}),
    "delimiter": ("--delimiter", {"metavar": "CHAR", "help": "What separates degrees; also tab or space."}),
    "thousands": ("--thousands", {"metavar": "CHAR", "help": "What groups digits, as the comma in 1,000."}),
    "comment": ("--comment", {"metavar": "CHAR", "help": "What starts a comment; none for nothing."}),
    "repeated": (
        "--repeated",
        {"type": _choices("repeated"), "help": "The degree of a label that occurs twice."},
    ),
    "missing": ("--missing", {"type": _choices("missing"), "help": "What an empty degree means."}),
    "sheet": ("--sheet", {**_NAME_OR_NUMBER, "help": "The sheet of a workbook, counted from 1."}),
    "encoding": ("--encoding", {"metavar": "NAME", "help": "The encoding of text input, such as cp1251."}),
}


@dataclass(frozen=True)
class DegreeInput:
    """Where the command line says the degrees are."""

    degrees_file: str | None
    regular: tuple[int, int] | None
    power_law: tuple[int, float, int | dict[str, float], int] | None

    @property
    def given(self) -> bool:
        return astuple(self) != (None, None, None)

    def load_if_given(self, k: int | None) -> Any:
        """`load`, for a command that can do without degrees."""
        if self.given:
            return self.load(k)
        if name := min(options.given("degrees").keys() - {"encoding"}, default=None):
            twin = f", or use --edges-{name} for the hypergraph" if name in ("header", "delimiter") else ""
            flag = _FILE_OPTIONS[name][0]
            raise click.UsageError(f"{flag} describes a file of degrees; give one, or leave it out{twin}")
        return None

    def only_file(self) -> str | None:
        """The file, if that is where the degrees are. A usage error unless they are in exactly one place."""
        parameters = click.get_current_context().command.params
        file = "--degrees FILE" if any("--degrees" in each.opts for each in parameters) else "DEGREES_FILE"
        ways = f"{file} (- for standard input), --regular N D or --power-law N EXPONENT MIN MAX"
        if (absent := astuple(self).count(None)) != 2:
            raise click.UsageError(f"give only one of {ways}" if absent < 2 else f"give the degrees: {ways}")
        return self.degrees_file

    def load(self, k: int | None) -> Any:
        """The degrees. A power law's sum is made divisible by ``k``, so it differs from one k to another."""
        if (file := self.only_file()) is not None:
            with about("degrees"):
                return hd.read_degrees(file, **options.given("degrees"))
        if self.power_law is None:
            return hd.Degrees.regular(*self.regular)  # type: ignore[misc]
        n, exponent, low, high = self.power_law
        lower_end: Any = low if isinstance(low, dict) else {"min_degree": low}
        return hd.Degrees.power_law(n, exponent, max_degree=high, k=k, **lower_end)


def _least_or_mean(text: str) -> int | dict[str, float]:
    return {"mean": float(text[5:])} if text.startswith("mean=") else integer(text)


_SOURCES = (
    click.option("--regular", type=(integer, integer), metavar="N D", help="N vertices of degree D."),
    click.option(
        "--power-law",
        type=(integer, float, _least_or_mean, integer),
        metavar="N EXPONENT MIN MAX",
        help="N vertices with power-law degrees from MIN to MAX. For a mean degree, write MIN as mean=20.",
    ),
)


def _degrees(file: Option) -> Option:
    return options.gathered(
        "degrees", DegreeInput, options.keywords("degrees", _FILE_OPTIONS), file, *_SOURCES
    )


degrees_argument = _degrees(click.argument("degrees_file", required=False))
degrees_option = _degrees(
    click.option("--degrees", "degrees_file", metavar="FILE", help="A file of the degrees wanted.")
)


def load_communities(file: str | None) -> Any:
    """What ``communities=`` takes."""
    encoding = (options.given("degrees") | options.given("edges")).get("encoding")
    return None if file is None else read_communities(file, encoding)


def one_standard_input(*files: str | None) -> None:
    """End with a usage error if several of ``files`` are "-"."""
    if files.count("-") > 1:
        raise click.UsageError("standard input can hold only one of the inputs; name a file for the others")
