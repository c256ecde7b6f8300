"""The loops that touch every byte of a large file: GML's syntax, and plain decimal numbers."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.reassemble.internal import BytesIn, Int, Ints, IntsIn, Long, Longs, Signs

from reassemble.internal import Array

MAX_DEPTH = 100  # of brackets or elements, in any format
MAX_KEYS = 100_000


class Entries(NamedTuple):
    """GML's `key value` pairs in file order. The value of a list is its opening bracket.

    Pairs with the same key under the same chain of lists share a *path*. Path 0 is the file.
    """

    path: Array
    start: Array  # where each value lies in the file, without quotes
    stop: Array
    parent: Array  # by path
    key_start: Array
    key_stop: Array


class GmlFault(Exception):
    """The arguments are the kind of fault and its offset in the file."""


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _ends_word(byte: Int) -> cython.bint:
    return byte <= ord(" ") or byte == ord("[") or byte == ord("]")


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _skip_blanks(text: BytesIn, at: Int) -> Int:
    """Past white space and comments."""
    while at < text.shape[0]:
        if text[at] <= ord(" "):
            at += 1
        elif text[at] == ord("#"):
            while at < text.shape[0] and text[at] != ord("\n"):
                at += 1
        else:
            break
    return at


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _same_word(text: BytesIn, a: Int, b: Int, length: Int) -> cython.bint:
    i: Int = 0
    while i < length and text[a + i] == text[b + i]:
        i += 1
    return i == length


def scan_gml(text: BytesIn) -> Entries:
    """All pairs of a GML file."""
    size: Int = len(text)
    max_depth: Int = MAX_DEPTH
    max_keys: Int = MAX_KEYS
    # A pair takes three bytes or more. Pages that are never written cost nothing.
    by_entry = [np.empty(size // 3 + max_depth + 2, np.int32) for _ in range(3)]
    by_path = [np.zeros(max_keys + 1, np.int32) for _ in range(3)]
    path: Ints = by_entry[0]
    start: Ints = by_entry[1]
    stop: Ints = by_entry[2]
    parent: Ints = by_path[0]
    key_start: Ints = by_path[1]
    key_stop: Ints = by_path[2]
    slots: Ints = np.zeros(2**18, np.int32)  # a hash table of paths
    opened: Ints = np.zeros(max_depth, np.int32)  # the entries of the lists not yet closed
    entries: Int = 0
    paths: Int = 1
    depth: Int = 0
    with cython.nogil:
        at: Int = _skip_blanks(text, 0)
        while at < size:
            if text[at] == ord("]") and depth:
                depth -= 1
                at = _skip_blanks(text, at + 1)
                continue

            inside: Int = path[opened[depth - 1]] if depth else 0
            key: Int = at
            code: Long = inside
            lettered: cython.bint = False
            while at < size and not _ends_word(text[at]) and text[at] != ord('"'):
                code = (code * 1_000_003 + text[at]) & 0x7FFFFFFF
                lettered |= text[at] >= ord("A")
                at += 1
            if not lettered:
                raise GmlFault("key", key)
            slot: Int = (code ^ code >> 13) & (slots.shape[0] - 1)
            while slots[slot]:
                known: Int = slots[slot]
                alike: cython.bint = key_stop[known] - key_start[known] == at - key
                if alike and parent[known] == inside:  # noqa: SIM102
                    if _same_word(text, key_start[known], key, at - key):
                        break
                slot = (slot + 1) & (slots.shape[0] - 1)
            if not slots[slot]:
                if paths > max_keys:
                    raise GmlFault("keys", key)
                parent[paths], key_start[paths], key_stop[paths] = inside, key, at
                slots[slot] = paths
                paths += 1

            at = _skip_blanks(text, at)
            if at == size or text[at] == ord("]"):
                raise GmlFault("value", key)
            path[entries], start[entries] = slots[slot], at
            if text[at] == ord("["):
                if depth == max_depth:
                    raise GmlFault("depth", at)
                opened[depth] = entries
                depth += 1
                at += 1
                stop[entries] = at
            elif text[at] == ord('"'):
                at += 1
                start[entries] = at
                while at < size and text[at] != ord('"'):
                    at += 1
                stop[entries] = at
                at += 1
                if at > size or (_skip_blanks(text, at) == at < size and not _ends_word(text[at])):
                    raise GmlFault("quote", start[entries] - 1)
            else:
                while at < size and not _ends_word(text[at]):
                    at += 1
                stop[entries] = at
            entries += 1
            at = _skip_blanks(text, at)
    if depth:
        raise GmlFault("bracket", start[opened[depth - 1]])
    return Entries(*[a[:entries] for a in by_entry], *[a[:paths] for a in by_path])


def scan_decimals(text: BytesIn, start: IntsIn, stop: IntsIn) -> tuple[Array, Array]:
    """Each `text[start:stop]` as `digits / 10**places`, with the fewest places.

    Places are -1 for anything but a minus sign, up to 18 digits and one point.
    """
    digits_array, places_array = np.zeros(len(start), np.int64), np.full(len(start), -1, np.int8)
    digits: Longs = digits_array
    places: Signs = places_array
    i: Int
    with cython.nogil:
        for i in range(start.shape[0]):
            negative: cython.bint = start[i] < stop[i] and text[start[i]] == ord("-")
            at: Int = start[i] + negative
            number: Long = 0
            count: Int = 0
            whole: Int = -1  # how many digits stand before the point
            while at < stop[i]:
                if ord("0") <= text[at] <= ord("9") and count < 18:
                    number = 10 * number + (text[at] - ord("0"))
                    count += 1
                elif text[at] == ord(".") and whole < 0:
                    whole = count
                else:
                    break
                at += 1
            if at == stop[i] and count:
                places[i] = count - whole if whole >= 0 else 0
                while places[i] and number % 10 == 0:
                    number //= 10
                    places[i] -= 1
                digits[i] = -number if negative else number
    return digits_array, places_array
