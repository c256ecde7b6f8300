"""Which two columns or keys of an edge list hold the ends of its edges."""

import re
from collections.abc import Sequence

from flowtype._formats.record import plain

# In order of preference. A vertex could well be named like one of the later words.
SURE_PAIRS = [("source", "target"), ("tail", "head"), ("from", "to")]
_PAIRS = [
    *SURE_PAIRS[:2],
    ("u", "v"),  # OSMnx has these as well as `from` and `to`
    SURE_PAIRS[2],
    *((tail, head) for tail in ("source", "src", "origin") for head in ("dst", "dest", "sink")),
    ("source", "destination"),
    ("origin", "destination"),
    ("src", "tgt"),
    ("start", "end"),
    ("init", "term"),
    ("upstream", "downstream"),
    ("von", "nach"),
    ("i", "j"),
    ("v1", "v2"),
]
_PAIRS_WITH_NOUN = [*_PAIRS, ("0", "1"), ("1", "2"), ("a", "b"), ("f", "t")]
_NOUN = "(?:node|vertex|bus|junction|station|site|city|router|endpoint|point)"
_NAME = re.compile(rf"({_NOUN}?)(.+?)({_NOUN}?(?:id|name|label|no|number)?)")
_MEASURES = re.compile(r"_(x|y|z|lat\w*|lon\w*|lng|date|time|year|k?m|kv|elev\w*|type|port)$")
_AMOUNTS = {"capacity", "cap", "rate", "rating", "cost", "flow", "weight", "length", "voltage"}
_WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W\d_]+")


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The positions of a pair such as `source`, `target` or `From Bus`, `To Bus`."""
    by_affixes: dict[tuple[str, str], dict[str, int]] = {("", ""): {}}
    for i, name in enumerate(names):
        if len(name) < 40 and (match := _NAME.fullmatch(plain(name))):
            by_affixes.setdefault((match[1], match[3]), {}).setdefault(match[2], i)
    for affixes, words in by_affixes.items():
        for tail, head in _PAIRS_WITH_NOUN if any(affixes) else _PAIRS:
            if tail in words and head in words:
                return words[tail], words[head]
    return _with_any_suffix(names)


def _with_any_suffix(names: Sequence[str]) -> tuple[int, int] | None:
    """The only pair such as `source_osm`, `target_osm`."""
    place = {re.sub(r"[ .-]", "_", name.lower()): i for i, name in enumerate(names)}
    found = [
        (i, place[head + suffix])
        for tail, head in SURE_PAIRS
        for name, i in place.items()
        if name.startswith(tail + "_")
        and head + (suffix := name.removeprefix(tail)) in place
        and not _MEASURES.search(suffix)
    ]
    return found[0] if len(found) == 1 else None


def guess_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The only two columns that differ in a mark such as A and B, as `Service_Point_A` has one.

    `rate_a` and `rate_b` would do, so this is for a table that must have ends somewhere.
    """
    place: dict[tuple[tuple[str, ...], ...], dict[str, int]] = {}
    for i, name in enumerate(names):
        words = tuple(word.lower() for word in _WORDS.findall(name[:80]))
        for at, word in enumerate(words):
            rest = words[:at] + words[at + 1 :]
            if rest and not any(_MEASURES.search(f"_{own}") or own in _AMOUNTS for own in rest):
                place.setdefault((words[:at], words[at + 1 :]), {}).setdefault(word, i)
    found = [
        (own[tail], own[head])
        for own in place.values()
        for tail, head in (*_PAIRS_WITH_NOUN, ("a", "z"))
        if tail in own and head in own
    ]
    return found[0] if len(found) == 1 else None
