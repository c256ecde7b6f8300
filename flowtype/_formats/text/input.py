"""The one place where files are opened, decompressed and decoded."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cached_property
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import IO, Any

from flowtype._formats.text.output import FilePath
from flowtype._model.errors import InputError, LimitError
from flowtype._model.wording import setting

Source = FilePath | IO[bytes] | IO[str]

MAX_BYTES = 2_000_000_000  # of text held at once; offsets into it fit 32 bits
MAX_LINE = 64_000_000  # characters, in a file read line by line
MAX_RATIO = 250  # of compression, once a file has given `_HARMLESS` bytes; networks reach about 30
_HARMLESS = 32_000_000
_CHUNK = 2**20

_PACKERS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY&SY": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]+")  # as "surrogateescape" leaves what is not UTF-8
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]+)""", re.I)


_watcher: ContextVar[Callable[[Any], object] | None] = ContextVar("watcher", default=None)


@contextmanager
def watching_inputs(watcher: Callable[[Any], object]) -> Iterator[None]:
    """Within this block, the watcher is shown each path or open file before it is read."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


class Input:
    """A path, `-` or an open file, as text with Unix line ends. It can be read once."""

    def __init__(self, source: Source, encoding: str | None = None) -> None:
        self.notes: list[str] = []
        self.path: Path | None = None
        self._file: Any = source
        self._encoding = encoding and _known_encoding(encoding)
        self._stored = self._unpacked = 0
        self._guessed = self._padded = False
        self._rest = self._chunks()
        if isinstance(source, str) and source == "-":
            self.name, self._file = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
            if self._file is None:
                raise InputError("standard input is closed")
        elif isinstance(source, str | os.PathLike):
            self.name, self.path = os.fsdecode(source), Path(os.fsdecode(source))
        elif hasattr(source, "read"):
            name = getattr(source, "name", None)
            self.name = name if isinstance(name, str) else "the file"
        else:
            raise InputError(f"expected a path or an open file, not {type(source).__name__}")
        if watcher := _watcher.get():
            watcher(self.path or self._file)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put the file's name in front of any error."""
        try:
            yield
        except (InputError, LimitError) as error:
            joint = ", " if str(error).startswith("line ") else ": "
            kind = InputError if isinstance(error, InputError) else LimitError
            raise kind(f"{self.name}{joint}{error}") from error.__cause__

    @cached_property
    def head(self) -> bytes:
        """The first bytes, unpacked but not decoded. They can be looked at before reading."""
        return next(self._rest, b"")

    def stored(self) -> bytes:
        """All of the bytes, unpacked but not decoded."""
        return self._gathered(chain([self.head], self._rest))

    def whole(self) -> bytes:
        """All of the text, in UTF-8."""
        return self._gathered(text.encode(errors="replace") for text in self._texts())

    def _gathered(self, pieces: Iterator[bytes]) -> bytes:
        data = io.BytesIO()
        for piece in pieces:
            data.write(piece)
            require_modest(self._stored, self._unpacked)
            if data.tell() > MAX_BYTES:
                raise LimitError(f"its text is past the limit of {MAX_BYTES:,} bytes")
        return data.getvalue()

    def lines(self) -> Iterator[str]:
        """The lines with their ends, in bounded memory."""
        rest = ""
        for text in self._texts():
            if not re.search("[0-9]", text):  # rows of numbers may well be all alike
                require_modest(self._stored, self._unpacked)
            complete, newline, rest = (rest + text).rpartition("\n")
            yield from io.StringIO(complete + newline)
            if len(rest) > MAX_LINE:
                raise LimitError(f"a line is past the limit of {MAX_LINE:,} characters")
        if rest:
            yield rest

    def _texts(self) -> Iterator[str]:
        first, chunks = self.head, self._rest
        if first.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("it is a workbook or a zip archive; save it as CSV, or unpack it")
        stated = _marked(first) or self._encoding or _declared(first)
        decoder = codecs.getincrementaldecoder(stated or "utf-8")(
            "strict" if stated else "surrogateescape"
        )
        newlines = io.IncrementalNewlineDecoder(None, translate=True)
        line = 1
        for chunk in chain([first], chunks, [b""]):
            try:
                text = newlines.decode(decoder.decode(chunk, final=not chunk), final=not chunk)
            except UnicodeError as error:
                line += chunk.count(b"\n", 0, getattr(error, "start", 0))
                raise InputError(
                    f"line {line}: the text is not valid {stated}; "
                    f"name the file's code page with {setting('encoding')}"
                ) from error
            yield self._tidied(text, line)
            line += text.count("\n")

    def _tidied(self, text: str, line: int) -> str:
        if self._padded or "\0" in text:
            text = self._without_padding(text, line)
        if not text.isascii() and (stray := _STRAY_BYTE.search(text)):
            line += text.count("\n", 0, stray.start())
            if not self._guessed:
                self._guessed = True
                self.notes.append(
                    f"line {line} of {self.name} is not UTF-8, so it was read as Windows-1252; "
                    f"if names look wrong, give {setting('encoding')}"
                )
            text = _STRAY_BYTE.sub(_as_windows_1252, text)
        # Joined files have a byte-order mark inside, and DOS ends a file with Ctrl-Z.
        return text.replace("\ufeff", "").replace("\x1a", "")

    def _without_padding(self, text: str, line: int) -> str:
        """Some programs fill a file's last block with zeros, after its last whole line."""
        kept = "" if self._padded else text.partition("\0")[0]
        line += kept.count("\n")
        is_whole = self._padded or re.search(r"[\n\]}>;]\Z", kept[-1:])
        if text[len(kept) :].strip("\0\n\x1a ") or not is_whole:
            raise InputError(f"line {line}: a zero byte; this is not a text file, or it is damaged")
        if not self._padded:
            self._padded = True
            self.notes.append(
                f"{self.name} ends in zero bytes from line {line} on, which were skipped; "
                "check that it is not cut short"
            )
        return kept

    def _chunks(self) -> Iterator[bytes]:
        damage: tuple[type[Exception], ...] = (OSError, EOFError, ValueError, zlib.error)
        try:
            with ExitStack() as stack:
                file = stack.enter_context(open(self.path, "rb")) if self.path else self._file
                stream = io.BufferedReader(_Chunks(self._stored_chunks(file)), _CHUNK)
                for magic, packer in _PACKERS.items():
                    if re.match(magic, stream.peek()):
                        module = import_module(packer)
                        damage += (getattr(module, "LZMAError", OSError),)
                        stream = stack.enter_context(module.open(stream))
                        break
                while chunk := stream.read(_CHUNK):
                    self._unpacked += len(chunk)
                    yield chunk
        except damage as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read it: {cause}") from error

    def _stored_chunks(self, file: Any) -> Iterator[bytes]:
        while chunk := file.read(_CHUNK // 16):
            self._stored += len(chunk)
            if isinstance(chunk, str):
                self._encoding, chunk = "utf-8", chunk.encode(errors="replace")
            yield chunk


class _Chunks(io.RawIOBase):
    """A file made of chunks, so that even a pipe can be peeked at."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._rest = chunks, b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self._rest or next(self._chunks, b"")
        size = min(len(chunk), len(buffer))
        buffer[:size], self._rest = chunk[:size], chunk[size:]
        return size


def require_modest(stored: int, unpacked: int) -> None:
    """Refuse a small file that unpacks to a huge one."""
    if unpacked > max(_HARMLESS, MAX_RATIO * stored):
        raise LimitError(
            f"it unpacks to over {MAX_RATIO} times its size, which is the limit; "
            "if you trust it, unpack it first"
        )


def redecoded(text: str) -> str:
    """Text from a terminal whose bytes did not fit the locale, read as a file's would be."""
    if not _STRAY_BYTE.search(text):
        return text
    return _STRAY_BYTE.sub(_as_windows_1252, os.fsencode(text).decode(errors="surrogateescape"))


def _as_windows_1252(stray: re.Match[str]) -> str:
    """The bytes that it leaves undefined must stay distinct."""
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "backslashreplace")


def _marked(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero halves of UTF-16."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = (head[parity:400:2].count(0) for parity in (0, 1))
    if max(even, odd) > 4 * min(even, odd) + 2:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared(head: bytes) -> str | None:
    match = _XML_ENCODING.match(head)
    encoding = match and _known_encoding(match[1].decode())
    # Editors save a file in another encoding and leave its usual declaration as it was.
    return None if not encoding or encoding.startswith("utf") else encoding


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)  # also refuses codecs that are not for text
        return codecs.lookup(name).name
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"the encoding {name!r} is unknown; try utf-8 or cp1252") from error
