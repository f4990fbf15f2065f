"""Reading a file as a user does who heeds every message."""

import ast
import re
import warnings

import hyperdeg as hd

_OPTION = r"""\w+=(?:"[^"]*"|'[^']*'|\[[^\]]*\]|True|False|\d+)"""


def named(h):
    return [sorted(v if h.labels is None else h.labels[v] for v in edge.tolist()) for edge in h]


def counts(h):
    return h.num_vertices, h.num_edges, len(h.members)


def attempt(path, read=hd.read, **options):
    """The result, or None if the file is refused, and all that was said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return read(path, **options), " ".join(str(warning.message) for warning in caught)
        except hd.InputError as error:
            return None, str(error)


def follow(path, cause):
    """What the first advice of the message about ``cause`` gives. It must leave nothing more to say."""
    said = attempt(path)[1]
    assert re.search(cause, said), said
    advice = re.search(rf"pass ({_OPTION}(?:, {_OPTION})*)", said)[1]
    options = {
        word.arg: ast.literal_eval(word.value) for word in ast.parse(f"f({advice})").body[0].value.keywords
    }
    h, said = attempt(path, **options)
    assert not said
    return h
