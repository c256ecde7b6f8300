"""The files that a command writes. Each is checked before the work, and none replaces an input."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path
from typing import Any

from flowtype import InputError
from flowtype.internal import require_output, watching_inputs

from .options import option


class OverwriteError(Exception):
    """No `InputError`, since a reader may pass over those in a file that it can do without."""


def output_file(flags: str, kind: str, help: str) -> Any:
    """An option that names an output, of a kind that `require_output` knows."""
    marked = option(f"{flags} FILE", help)
    marked.writes = kind
    return marked


PLOT_FILE = output_file("--plot", "plot", "Draw a picture: .svg, .png or .pdf.")
MAP_FILE = output_file("--plot", "map", "Draw a map: .svg, .png, .pdf, or .html to explore.")
TABLE_FILE = output_file("-o --output", "table", "Write all the values: .csv, .tsv or .json.")
GML_FILE = output_file("-o --output", "gml", "A .gml file. Default: standard output.")


@contextmanager
def guarding(outputs: Mapping[str, tuple[Path, str]]) -> Iterator[None]:
    """Check the outputs, by their options, and refuse to read any of them within this block."""
    for path, kind in outputs.values():
        require_output(path, kind)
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
