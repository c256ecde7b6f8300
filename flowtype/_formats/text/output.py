"""What every writer shares: files that are complete or absent, and text that stays text."""

import os
import re
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from flowtype._model.errors import InputError

FilePath = str | os.PathLike[str]

TABLE_FORMATS, PLOT_FORMATS = ("csv", "tsv", "json"), ("svg", "png", "pdf")
RESULT_FORMATS = (*TABLE_FORMATS, "geojson", "gml")
MAP_FORMATS = (*PLOT_FORMATS, "html")  # for results that are drawn on their network
# Controls, line separators, overrides of the writing direction, and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only if the block ends without an error."""
    require_writable(path)
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device is not replaced
            with open(path, "wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
        try:
            with open(draft, "xb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def require_writable(path: FilePath) -> None:
    """Renaming a draft would replace even a read-only file, so that is refused here."""
    _require_path(path)
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        cause = "it is a folder"
    elif not os.path.isdir(folder):
        cause = f"there is no folder {os.path.dirname(path) or folder}"
    elif os.path.exists(path) and not os.access(path, os.W_OK):
        cause = "it is read-only"
    elif (os.path.isfile(path) or not os.path.exists(path)) and not os.access(folder, os.W_OK):
        cause = "its folder is read-only"
    else:
        return
    raise InputError(f"cannot write {path}: {cause}")


def _require_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"expected the path of a file to write, not {path!r:.60}")


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    """Write the pieces as UTF-8, compressed if the name ends in .gz."""
    with atomic_write(path) as file:
        encoded = (piece.encode(errors="backslashreplace") for piece in pieces)
        if Path(path).suffix.lower() == ".gz":
            import gzip

            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                packed.writelines(encoded)
        else:
            file.writelines(encoded)


def extension(path: FilePath) -> str:
    """The ending that tells a file's format: `csv` for Flows.CSV.gz."""
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(path).lower())).suffix[1:]


def require_extension(path: FilePath, known: Collection[str]) -> str:
    _require_path(path)
    if extension(path) not in known or Path(path).suffix.lower() in (".bz2", ".xz"):
        endings = ", ".join(f".{ending}" for ending in known)
        raise InputError(f"cannot tell which format to write {path} in; end its name in {endings}")
    return extension(path)


def printable(text: object) -> str:
    """Text for a terminal: whatever could move the cursor or hide a word is spelled out."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))
