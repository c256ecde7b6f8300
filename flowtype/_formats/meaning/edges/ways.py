"""The ways in which an edge can carry flow, and the words by which files say so."""

import numpy as np

from flowtype._formats.record import Table, quoted
from flowtype._formats.text.values import NO, YES, word_of
from flowtype._model.errors import InputError
from flowtype._model.wording import listed, setting
from reassemble.internal import Array

UNSAID, FORWARD, BACKWARD, BOTH, CLOSED = range(5)


def _words(forward: set[str], both: set[str]) -> dict[str, int]:
    return {"": UNSAID} | dict.fromkeys(forward, FORWARD) | dict.fromkeys(both, BOTH)


BACKWARD_WORDS = {"-1", "reverse", "reversed", "backward", "backwards", "tf", "ba", "<-"}
_PLAIN = _words(
    {
        "oneway",
        "1way",
        "directed",
        "unidirectional",
        "uni",
        "forward",
        "forwards",
        "ft",
        "ab",
        "->",
    },
    {
        "both",
        "bothways",
        "twoway",
        "2way",
        "undirected",
        "bidirectional",
        "bi",
        "reversible",
        "<->",
    },
) | dict.fromkeys(BACKWARD_WORDS, BACKWARD)
ONE_WAY = _PLAIN | _words(YES, NO | {"alternating", "unknown"})  # OpenStreetMap's
_TWO_WAY = _PLAIN | _words(NO | {"f"}, YES | {"t"})
VOCABULARIES = {
    **dict.fromkeys(("oneway", "is_oneway"), ONE_WAY),
    **dict.fromkeys(("two_way", "bidirectional", "is_bidirectional", "undirected"), _TWO_WAY),
    **dict.fromkeys(("direction", "dir", "flow_direction", "directionality"), _PLAIN),
}
_CODES = YES | NO | {"2", "-1", ""}  # could mean either, under a name such as `direction`
_IMPLY_ONE_WAY = {"junction": ("roundabout", "circular"), "highway": ("motorway",)}


def translated(edges: Table, name: str, vocabulary: dict[str, int]) -> Array | None:
    """The ways that an attribute gives; None if it is about something else, such as a bearing."""
    texts, codes = edges.column(name).categories()
    words = [word_of(text) for text in texts]
    found = set(words) - {""}
    if vocabulary is ONE_WAY:
        if "b" in found:  # both, from and to, as in shapefiles
            vocabulary = vocabulary | {"b": BOTH, "f": FORWARD, "t": BACKWARD}
        elif set(texts) <= {"t", "f", ""}:  # PostgreSQL's true and false
            vocabulary = vocabulary | {"t": FORWARD, "f": BOTH}
    elif vocabulary is _PLAIN:
        if found == {"1", "-1"}:
            vocabulary = vocabulary | {"1": FORWARD}
        elif found == {"n"} or not (found <= _CODES or found & set(vocabulary)):
            return None
    if found <= set(vocabulary):
        return np.array([vocabulary[word] for word in words], np.int8)[codes]
    raise InputError(
        f"cannot tell which edges are two-way from {quoted(name)}, whose values are "
        f"{listed([*map(quoted, texts)])}; give {setting('two_way', f'{name}=VALUE')}, "
        f"or {setting('directed', True)} if none is"
    )


def with_implied(edges: Table, ways: Array) -> Array:
    """A street that does not say is two-way, unless it is a roundabout or a motorway."""
    for tag, values in _IMPLY_ONE_WAY.items():
        if (implied := (ways == UNSAID) & has_word(edges, tag, set(values))).any():
            ways = np.where(implied, FORWARD, ways)
            edges.use("direction", tag)
    return np.where(ways == UNSAID, BOTH, ways)


def has_word(edges: Table, name: str, words: set[str]) -> Array:
    texts, codes = edges.column(name).categories()
    return np.array([word_of(text) in words for text in texts], bool)[codes]
