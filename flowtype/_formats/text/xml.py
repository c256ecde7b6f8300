"""XML as a stream of elements, with line numbers and without entities."""

import re
from typing import Any, Protocol
from xml.parsers import expat

from flowtype._formats.text.scan import MAX_DEPTH
from flowtype._model.errors import InputError, LimitError


class Handler(Protocol):
    """`path` holds the open elements' names, in lower case and without their prefixes."""

    def start(self, path: list[str], attributes: dict[str, str], line: int) -> None: ...

    def end(self, path: list[str], text: str) -> None:
        """`text` is what stands in the element before its first child."""


def walk(data: bytes, handler: Handler) -> None:
    parser = expat.ParserCreate("utf-8")  # whatever it declares, it has been decoded
    path: list[str] = []
    texts: list[str] = []
    pieces: list[str] = []
    childless = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal childless
        if len(path) == MAX_DEPTH:
            raise LimitError(
                f"line {parser.CurrentLineNumber}: elements are nested more than {MAX_DEPTH} "
                "deep, which is the limit"
            )
        if childless:
            texts[-1] = "".join(pieces)
        pieces.clear()
        childless = True
        path.append(tag.rpartition(":")[2].lower())
        texts.append("")
        handler.start(path, attributes, parser.CurrentLineNumber)

    def end(_: str) -> None:
        nonlocal childless
        text = texts.pop()
        handler.end(path, "".join(pieces) if childless else text)
        pieces.clear()
        childless = False
        path.pop()

    def refuse_definitions(*declaration: Any) -> None:
        if declaration[-1]:  # entities can expand without bound, or stand for other files
            raise LimitError(
                f"line {parser.CurrentLineNumber}: XML entities and other definitions are not "
                "read; remove the DOCTYPE and write out what they stand for"
            )

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.StartDoctypeDeclHandler = refuse_definitions
    try:
        # A declaration may not follow a blank line, and is of no more use.
        parser.Parse(re.sub(rb"(?i)\A(\s*)<\?xml[^>\n]*>", rb"\1", data, count=1), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if "invalid token" in cause or "entity" in cause:
            cause += "; in a text, write & as &amp; and < as &lt;"
        elif "no element" in cause or "unclosed" in cause:
            cause = "it ends too early; is the file cut short?"
        raise InputError(f"line {error.lineno}: the XML is broken: {cause}") from error
