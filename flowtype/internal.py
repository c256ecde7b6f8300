"""All that the commands use beyond the public names. Nothing here is promised to users."""

from flowtype._formats.meaning.build import notes_after_using
from flowtype._formats.registry import format_help
from flowtype._formats.text.input import redecoded, watching_inputs
from flowtype._formats.text.output import (
    MAP_FORMATS,
    PLOT_FORMATS,
    RESULT_FORMATS,
    TABLE_FORMATS,
    FilePath,
    printable,
    require_extension,
    require_writable,
)
from flowtype._formats.text.values import Notation
from flowtype._geometry.examples import FAMILY_FORMS
from flowtype._model.elements import failure_in_words
from flowtype._model.json import json_pieces
from flowtype._model.network import edge_titles
from flowtype._model.numbers.formatting import brief, read_number, readable
from flowtype._model.wording import counted, listed, speaking_of_flags
from flowtype._questions.flow.result import going_short
from flowtype._questions.tables import members_of, ranked

__all__ = [
    "FAMILY_FORMS",
    "Notation",
    "brief",
    "counted",
    "edge_titles",
    "failure_in_words",
    "format_help",
    "going_short",
    "json_pieces",
    "listed",
    "members_of",
    "notes_after_using",
    "printable",
    "ranked",
    "read_number",
    "readable",
    "redecoded",
    "require_output",
    "speaking_of_flags",
    "watching_inputs",
]

_ENDINGS = {
    "result": RESULT_FORMATS,
    "table": TABLE_FORMATS,
    "map": MAP_FORMATS,
    "plot": PLOT_FORMATS,
}


def require_output(path: FilePath, kind: str) -> None:
    """Find out before the work that a file of this kind, or with this ending, cannot be written."""
    require_extension(path, _ENDINGS.get(kind, [kind]))
    require_writable(path)
    if kind in ("map", "plot"):
        from flowtype._plot import require_picture

        require_picture(path, _ENDINGS[kind])
