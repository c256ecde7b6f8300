"""All that the commands use beyond the public names. Nothing here is promised to users."""

from flowtype._components.display import ROWS
from flowtype._components.ports import describe_ports
from flowtype._components.saving import read_number
from flowtype._formats.meaning.beside import is_grid_table
from flowtype._formats.meaning.build import notes_after_using
from flowtype._formats.registry import format_names, format_titles
from flowtype._formats.scenarios import read_scenarios
from flowtype._formats.text.input import Input, redecoded
from flowtype._formats.text.output import (
    extension,
    printable,
    require_extension,
    require_writable,
)
from flowtype._formats.text.values import Notation
from flowtype._formats.writers.results import RESULT_FORMATS
from flowtype._formats.writers.tables import TABLE_FORMATS, json_pieces, write_table
from flowtype._geometry.examples import FAMILY_FORMS
from flowtype._model.failure import require_fail
from flowtype._model.numbers.amounts import exact
from flowtype._model.numbers.formatting import brief, format_exact, readable
from flowtype._model.terminals import named_vertices
from flowtype._model.wording import counted, listed, speaking_of_flags
from flowtype._plot import MAP_FORMATS, PLOT_FORMATS, require_picture
from flowtype._questions.losses import ranked
from flowtype._questions.pairs.solves import require_matrix_fits
from flowtype._questions.scenarios.draws import ZeroedEdges
from flowtype._questions.scenarios.sampling import batch_rows
from flowtype._questions.tables.columns import edge_columns, edge_titles, what_if_table
from flowtype._questions.tables.members import (
    as_objects,
    cut_members,
    failure_members,
    flow_members,
    going_short,
    result_members,
)
from flowtype._solve.planner import METHODS

__all__ = [
    "FAMILY_FORMS",
    "MAP_FORMATS",
    "METHODS",
    "PLOT_FORMATS",
    "RESULT_FORMATS",
    "ROWS",
    "TABLE_FORMATS",
    "Input",
    "Notation",
    "ZeroedEdges",
    "as_objects",
    "batch_rows",
    "brief",
    "counted",
    "cut_members",
    "describe_ports",
    "edge_columns",
    "edge_titles",
    "exact",
    "extension",
    "failure_members",
    "flow_members",
    "format_exact",
    "format_names",
    "format_titles",
    "going_short",
    "is_grid_table",
    "json_pieces",
    "listed",
    "named_vertices",
    "notes_after_using",
    "printable",
    "ranked",
    "read_number",
    "read_scenarios",
    "readable",
    "redecoded",
    "require_extension",
    "require_fail",
    "require_matrix_fits",
    "require_picture",
    "require_writable",
    "result_members",
    "speaking_of_flags",
    "what_if_table",
    "write_table",
]
