"""What the readers share that open a file through its field's own library."""

import io
import logging
import re
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from flowtype._formats.text.input import require_modest
from flowtype._model.errors import FlowtypeError, InputError


def library(module: str, extra: str, what: str) -> Any:
    """An optional package, which a reader names and never the file."""
    package = module.partition(".")[0]
    try:
        with _quiet():
            import_module(package)
            return import_module(module)
    except ImportError as error:
        raise InputError(
            f"reading {what} needs {package}: pip install 'flowtype[{extra}]'"
        ) from error


@contextmanager
def copies(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A temporary folder with these files, whose names are the reader's.

    Libraries go by a file's ending, take some names for addresses, and cannot read a pipe.
    """
    with tempfile.TemporaryDirectory(prefix="flowtype-") as folder:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        yield Path(folder)


@contextmanager
def guarded(package: str, way_out: str) -> Iterator[None]:
    """Silence a library, and turn whatever it raises on a damaged file into one clear error."""
    try:
        with _quiet():
            yield
    except (FlowtypeError, MemoryError):
        raise
    except Exception as error:
        cause = (
            re.sub(r"[^\s'\"]*flowtype-\w+/", "", " ".join(str(error).split()))
            or type(error).__name__
        )
        raise InputError(f"{package} cannot read it ({cause:.200}); {way_out}") from error


@contextmanager
def _quiet() -> Iterator[None]:
    """PyPSA sets up the whole program's logging, unless it finds a handler."""
    root, handler = logging.getLogger(), logging.NullHandler()
    root.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        root.removeHandler(handler)


def unpacked(data: bytes, is_wanted: Callable[[str], object]) -> dict[str, bytes]:
    """Some members of a zip archive, by name. It must not unpack to an absurd size."""
    with (
        guarded("zipfile", "is the archive or workbook cut short?"),
        zipfile.ZipFile(io.BytesIO(data)) as opened,
    ):
        require_modest(len(data), sum(member.file_size for member in opened.infolist()))
        return {name: opened.read(name) for name in filter(is_wanted, opened.namelist())}
