"""What is being read, with which options, and how to say that it went wrong."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..._model.checks import bad_value
from ..._model.errors import InputError, warn
from ..._model.messages import Message, argument, function, place
from ..tables.cells import words
from ..tables.delimiters import spelled


@dataclass(frozen=True)
class Quantity:
    """What a file lists, and the headings that say so."""

    noun: str
    headings: frozenset[str]


DEGREE = Quantity(
    "degree", frozenset({"degree", "degrees", "deg", "degs", "hyperdegree", "grad", "degre", "grado", "grau"})
)
SIZE = Quantity("size", frozenset({"size", "sizes", "cardinality", "nverts", "k"}))

FOR_ROLES = f"; for a degree in each role, such as in and out, use {function('hyperdeg.Roles')}"

_LABEL_WORDS = re.compile(r"(label|name|node|id|actor|author|item|key)s?|vertex|vertices|v")
_COUNT = (
    r"counts?|cnt|ct|freq|frequency|frequencies|occurrences?|multiplicity|tally|n|nb|no|num|number|how many"
)
_COUNTED = r"vertices|nodes|edges|hyperedges"
_COUNT_WORDS = re.compile(rf"({_COUNT})( of)?( ?({_COUNTED}))?|(vertex|node|edge) ({_COUNT})|{_COUNTED}")
_SHARE_WORDS = re.compile(
    r"p( ?[kd])?|prob(ability|abilities)?|fraction|frac|share|proportion|percent(age)?|pct"
    r"|density|pmf|pdf|c?cdf|rel(ative)? freq(uency)?"
)


def names_labels(heading: str) -> bool:
    return any(map(_LABEL_WORDS.fullmatch, words(heading)[-1:]))


def names_counts(heading: str) -> bool:
    return bool(_COUNT_WORDS.fullmatch(" ".join(words(heading))))


def names_shares(heading: str) -> bool:
    return heading.strip() == "%" or bool(_SHARE_WORDS.fullmatch(" ".join(words(heading)).split(" of ")[0]))


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `read_degrees`, checked."""

    name: str
    quantity: Quantity = DEGREE
    column: str | int | None = None
    label_column: str | int | None = None
    header: bool | None = None
    delimiter: str | None = None
    thousands: str | None = None
    comment: str | None = None
    repeated: str | None = None
    missing: str | None = None
    sheet: str | int | None = None
    roles: Sequence[str | int] | None = None
    """A column for each role; all that are headed and hold numbers, if it lists none."""

    def __post_init__(self) -> None:
        def check(name: str, valid: bool, wanted: str) -> None:
            if getattr(self, name) is not None and not valid:
                raise bad_value(name, getattr(self, name), f"use {wanted}")

        def matches(value: object, pattern: str) -> bool:
            return isinstance(value, str) and bool(re.fullmatch(pattern, value))

        for name, low in (("column", 1), ("label_column", 0), ("sheet", 1)):
            value = getattr(self, name)
            valid = isinstance(value, str) or (type(value) is int and value >= low)
            check(name, valid, "a name, or a number counted from 1")
        check("header", isinstance(self.header, bool), "True or False")
        if self.delimiter is not None:
            spelled(self.delimiter)
        check("thousands", matches(self.thousands, r"[,.' ]|space|none"), "one of , . ' space none")
        check("comment", matches(self.comment, r'[^\w\s"]{1,2}|none'), "a sign such as #, or none")
        check("repeated", matches(self.repeated, "sum|first|last"), "sum, first or last")
        check("missing", matches(self.missing, "zero|skip"), "zero or skip")

    @property
    def noun(self) -> str:
        return self.quantity.noun

    def names_values(self, heading: str) -> bool:
        """Whether a heading speaks of the quantity, as "Degree" and "node_degree" do."""
        if isinstance(self.column, str) and heading.strip().casefold() == self.column.strip().casefold():
            return True
        return not self.quantity.headings.isdisjoint(words(heading))

    def is_values(self, heading: str) -> bool:
        """Whether a heading is just the name of the quantity."""
        return " ".join(words(heading)) in self.quantity.headings

    def error(self, where: str, problem: str, way_out: str) -> InputError:
        if self.quantity is SIZE and Message(way_out).fields("argument"):  # Those apply to degrees alone.
            way_out = "list one size a line, or two columns under the header size,count"
        return InputError(f"{place(self.name + ', ' * bool(where) + where)}: {problem}; {way_out}")

    def warn(self, where: str, message: str) -> None:
        warn(f"{place(f'{self.name}, {where}')}: {message}")

    def empty(self) -> InputError:
        return InputError(f"{place(self.name)} holds no {self.noun}s; list one whole number a line")

    def no_roles(self) -> InputError:
        way_out = f"head each with its role, or number them, as in {argument('roles', 'tail=2,head=3')}"
        return self.error("", "no columns of degrees were found for the roles", way_out)
