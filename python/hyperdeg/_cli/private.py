"""All that the command line uses beyond the public names. import-linter keeps its other modules to those."""
# ruff: noqa: F401

from .._io.community_files import read_communities
from .._io.degree_files import read_roles, read_sizes
from .._io.formats.atomic import write_errors
from .._io.formats.hif import hif_records
from .._io.formats.manifest import stored_run
from .._io.formats.partition import checked_destination
from .._io.formats.reading import read_with_format
from .._io.formats.registry import FORMATS, by_name, named
from .._io.formats.writing import Target, Written, choose_target, write_to
from .._model.checks import counted
from .._model.errors import message_of
from .._model.report import faults_in_words
from .._model.seeds import resolve_seed
from .._model.sequence import as_sequence
from .._verbs.bounds import bounds_by
from .._verbs.generate import warn_of_repairs
from .._verbs.instances import power_law_sizes
from .._verbs.request import settled_method
from .._verify.goal import Goal, margins
from .._verify.verifying import verify_edges
from ..plot._axes import saved_axes
from ..plot._families import family_of
