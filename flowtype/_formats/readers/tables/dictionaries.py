"""Edge lists as networkx's `write_edgelist` saves them: `a b {'capacity': 4}`."""

import io
import re

from flowtype._formats.record import Rows, Table, quoted
from flowtype._model.errors import InputError

_NAME = r"(\([^()]*\)|[^\s,;|({][^\t,;|{]{0,200}?)"  # a grid's names are tuples
_EDGE = re.compile(rf"{_NAME}[ \t,;|]{_NAME}([ \t,;|])\{{((?:'.*)?)\}}")
_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'?|"(?:[^"\\]|\\.)*"?|[^'"(){}\[\],:]+|.""")


def has_dictionaries(data: bytes) -> bool:
    first = re.search(rb"(?m)^[ \t]*[^#\s].*", data)
    return bool(first and _EDGE.fullmatch(first[0].decode().strip()))


def edge_table(data: bytes) -> Table:
    """The ends are `@source` and `@target`."""
    rows = Rows()
    for line, raw in enumerate(io.BytesIO(data), 1):
        text = raw.decode().strip()
        if not text or text[0] == "#":
            continue
        if not (match := _EDGE.fullmatch(text)):
            form = "FROM TO {'capacity': 4}"
            raise InputError(f"line {line}: expected `{form}`, not {quoted(text)}")
        tail, head, delimiter, body = match.groups()
        if delimiter == " " and any(" " in end and end[0] != "(" for end in (tail, head)):
            raise InputError(
                f"line {line}: cannot tell the two names in {quoted(f'{tail} {head}')} apart; "
                "write the file with delimiter=';'"
            )
        rows.add(line, [("@source", tail), ("@target", head), *_items(body)])
    return rows.table()


def _items(body: str) -> list[tuple[str, str]]:
    """The keys and values of a dictionary's text, which is never evaluated."""
    items: list[list[list[str]]] = [[[]]]
    depth = 0
    for token in _TOKEN.findall(body):
        depth += (token in "([{") - (token in ")]}")
        if depth or token not in ",:":
            items[-1][-1].append(token)
        elif token == ":":
            items[-1].append([])
        else:
            items.append([[]])
    texts = (["".join(part).strip().strip("'\"") for part in item] for item in items)
    return [(item[0], item[1]) for item in texts if len(item) == 2 and item[1] != "None"]
