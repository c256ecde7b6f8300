"""Cutting a tube into bands.

A long tube's open faces are at its ends, so any path from border to border that splits it evenly is
long. The short cuts go round it, along the faces at one depth of the search, which are a *level*:

    open    depth 1   2   3   4   5   6   7   8
     end  ( band 0      | band 3    | band 6      )

A *band* is the vertices between two chosen levels. Where the tube forks, it has several *parts*.
The parts form a tree, and are joined from the deepest to the root.
"""

import cython
from cython.cimports.reassemble._ctypes import Int
from cython.cimports.reassemble._orders.clock import NEVER
from cython.cimports.reassemble._orders.pieces import Pieces

# A level must be this much narrower than its band is long, or a cut from the border does as well.
_MARGIN = cython.declare(Int, 2)


def find_bands(pieces: Pieces, first: Int, last: Int) -> cython.bint:
    """Number bands between levels that are narrower than they are far apart, if any are."""
    deepest: Int = (
        pieces.depth[pieces.face[pieces.queue[pieces.queued - 1]]] if pieces.queued else 0
    )
    i: Int
    width: cython.pointer[Int] = cython.address(pieces.by_depth[0])  # of each level, in real faces
    for i in range(deepest + 1):
        width[i] = 0
    for i in range(pieces.queued):
        width[pieces.depth[pieces.face[pieces.queue[i]]]] += 1
    band_at: cython.pointer[Int] = width  # each level's band takes the place of its width
    latest: Int = 0
    for i in range(1, deepest + 1):
        if width[i] + _MARGIN <= min(i - latest, deepest - i):
            latest = i
        band_at[i] = latest
    if not latest:
        return False
    bands: cython.bint = False
    for i in range(first, last):
        d: Int = pieces.members[i]
        depth: Int = pieces.depth[pieces.face[d]]
        while pieces.turn[d] != pieces.members[i]:
            d = pieces.turn[d]
            depth = min(depth, pieces.depth[pieces.face[d]])
        pieces.band[pieces.tail[d]] = band_at[depth]
        bands |= band_at[depth] != pieces.band[pieces.tail[pieces.members[first]]]
    return bands


def add_bands(pieces: Pieces, root: Int, first: Int, link: Int) -> Int:
    """Make a piece of each connected part of a band, going inwards depth first from a dart.

    A part is linked to its parent once all beyond it is joined. Returns the end of the members.
    """
    pieces.clock += 1
    pieces.crossings[0] = root
    crossings: Int = 1
    height: Int = 0  # of `ancestors`: each part's first member, which is its dart outwards
    while crossings:
        crossings -= 1
        entry: Int = pieces.crossings[crossings]
        if pieces.visited[pieces.tail[entry]] == pieces.clock:
            continue
        while height > 1 and pieces.position[pieces.tail[entry ^ 1]] < pieces.ancestors[height - 1]:
            height -= 1
            pieces.links[link] = pieces.members[pieces.ancestors[height]]
            link += 1
        pieces.ancestors[height] = first
        height += 1
        last: Int = _flood(pieces, entry, first, cython.address(crossings))
        pieces.add_piece(first, last, link)
        link += last - first - 1
        first = last
    while height > 1:
        height -= 1
        pieces.links[link] = pieces.members[pieces.ancestors[height]]
        link += 1
    return first


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _flood(pieces: Pieces, entry: Int, first: Int, crossings: cython.pointer[Int]) -> Int:
    """List a connected part of one band from `first` on, and cut and stack its ways out."""
    pieces.members[first] = entry
    pieces.visited[pieces.tail[entry]] = pieces.clock
    last: Int = first + 1
    while first < last:
        d: Int = pieces.members[first]
        v: Int = pieces.tail[d]
        pieces.position[v] = first
        while True:
            w: Int = pieces.tail[d ^ 1]
            if pieces.blocked[d >> 1] != NEVER and pieces.band[w] != pieces.band[v]:
                pieces.cut(d)
                pieces.crossings[crossings[0]] = d ^ 1
                crossings[0] += 1
            elif pieces.blocked[d >> 1] != NEVER and pieces.visited[w] != pieces.clock:
                pieces.visited[w], pieces.members[last] = pieces.clock, d ^ 1
                last += 1
            d = pieces.turn[d]
            if d == pieces.members[first]:
                break
        first += 1
    return last
