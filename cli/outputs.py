"""The files that a command writes. Each is checked before the work, and none replaces an input."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from flowtype import InputError
from flowtype.internal import require_output, watching_inputs

from .options import option


class Writes(NamedTuple):
    """Marks an option that names an output, of a kind that `require_output` knows."""

    kind: str


class OverwriteError(Exception):
    """No `InputError`, since a reader may pass over those in a file that it can do without."""


def file_option(*names: str, help: str) -> Any:
    return option(*names, metavar="FILE", help=help)


PlotFile = Annotated[
    Path | None, file_option("--plot", help="Draw a picture: .svg, .png or .pdf."), Writes("plot")
]
MapFile = Annotated[
    Path | None,
    file_option("--plot", help="Draw a map: .svg, .png, .pdf, or .html to explore."),
    Writes("map"),
]
TableFile = Annotated[
    Path | None,
    file_option("-o", "--output", help="Write all the values: .csv, .tsv or .json."),
    Writes("table"),
]
GmlFile = Annotated[
    Path | None,
    file_option("-o", "--output", help="A .gml file. Default: standard output."),
    Writes("gml"),
]


@contextmanager
def guarding(outputs: Mapping[str, tuple[Path, Writes]]) -> Iterator[None]:
    """Check the outputs, by their options, and refuse to read any of them within this block."""
    for path, writes in outputs.values():
        require_output(path, writes.kind)
    for (one, (path, _)), (other, (twin, _)) in combinations(outputs.items(), 2):
        if path.resolve() == twin.resolve() and (path.is_file() or not path.exists()):
            raise InputError(f"--{one} and --{other} write two files; give them two names")

    def require_no_output(file: Any) -> None:
        for path, _ in outputs.values():
            with suppress(OSError, ValueError, AttributeError):  # either is no file
                status = os.stat(file if isinstance(file, Path) else file.fileno())
                if path.is_file() and os.path.samestat(path.stat(), status):
                    raise OverwriteError(f"{path} is an input; give the output another name")

    try:
        with watching_inputs(require_no_output):
            yield
    except OverwriteError as error:
        raise InputError(str(error)) from None
