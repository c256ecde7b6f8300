"""Where the lines of a map meet, and the edges into which that cuts them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby, pairwise, product
from typing import Any

import numpy as np

from flowtype._model.numbers.formatting import format_exact
from flowtype._model.wording import counted, setting
from reassemble.internal import Graph, leaders

Point = tuple[float, float]
Course = list[list[Any]]  # a line's parts, each with its points as typed
Edge = tuple[int, Course, tuple[Point | None, Point | None]]  # its line, its course and its ends

_PLACES = 9  # to which points must agree; in degrees, a tenth of a millimetre
_EARTH = 6_371_000  # its mean radius in metres


def point_of(typed: Any) -> Point | None:
    with suppress(TypeError, ValueError, IndexError):
        x, y = float(typed[0]), float(typed[1])
        if isinstance(typed, list) and abs(x) + abs(y) < 1e150:
            return round(x, _PLACES) + 0.0, round(y, _PLACES) + 0.0
    return None


class Junctions:
    """`edges` are the lines, cut wherever they share a point with a line or a station.

    Lines that are `whole` have named their ends, and are never cut. Without `inside`, only ends
    meet. An end moves to another point within `reach`.
    """

    def __init__(
        self,
        courses: Sequence[Course],
        whole: Sequence[bool],
        stations: Sequence[Point | None],
        geographic: bool,
        inside: bool,
        reach: float | None,
    ) -> None:
        points = [[[*map(point_of, part)] for part in course] for course in courses]
        every = [point for line in points for part in line for point in part if point]
        self._degrees = geographic and all(abs(x) <= 360 and abs(y) <= 90 for x, y in every)
        self._inside, self._reach = inside, reach
        self._moved = self._across_antimeridian(every)
        self._snapped = 0
        points = [[[p and self.moved(p) for p in part] for part in line] for line in points]
        if reach is not None:
            self._snap([part for line in points for part in line], reach)
        runs = [run for i, line in enumerate(points) for run in self._runs(i, line, whole[i])]
        visits = Counter(point and self.moved(point) for point in stations)
        for i, start, stop in runs:
            passed = (point for part in points[i][start:stop] for point in part)
            visits.update(point for point, _ in groupby(p and self.moved(p) for p in passed))
        self._shared = {point for point, count in visits.items() if count > 1 and point}
        self.edges: list[Edge] = []
        self._missed: list[Point] = []
        for i, start, stop in runs:
            self.edges += self._cut(i, courses[i][start:stop], points[i][start:stop], whole[i])
        self._cuts = len(self.edges) - len(runs)

    def moved(self, point: Point) -> Point:
        """The place of the vertex that stands for a point."""
        while point in self._moved:
            point = self._moved[point]
        return point

    def notes(self) -> list[str]:
        notes = ["lines were joined where their end points coincide"]
        if self._inside:
            notes = ["lines were joined wherever they share a listed point"]
        if self._cuts:
            notes[0] += (
                f", which cut them into {counted(len(self.edges), 'edge')}; "
                f"if they cross on bridges, give {setting('join', 'ends')}"
            )
        if missed := sorted({p for _, _, ends in self.edges for p in ends if p} & {*self._missed}):
            notes.append(
                f"lines end in the middle of others at {counted(len(missed), 'point')}, such as "
                f"{','.join(map(format_exact, missed[0]))}, and were not joined there"
            )
        unit = "m" if self._degrees else "of the map's units"
        if self._reach is not None:
            moves = counted(self._snapped, "end point")
            notes.append(f"{moves} moved to meet a line within {format_exact(self._reach)} {unit}")
        elif (count := self._pieces()) > 1:
            notes.append(
                f"the lines form {count:,} separate pieces; "
                f"{setting('snap', 'X')} joins ends that are within X {unit}"
            )
        return notes

    def _across_antimeridian(self, points: list[Point]) -> dict[Point, Point]:
        """Longitude -180 is longitude 180."""
        east = {y for x, y in points if x == 180 and self._degrees}
        return {(x, y): (180.0, y) for x, y in points if x == -180 and y in east}

    def _runs(
        self, i: int, line: list[list[Point | None]], whole: bool
    ) -> Iterator[tuple[int, int, int]]:
        """A line's parts are one run as long as each starts where the last ended."""
        ends = [[p and self.moved(p) for p in (part[0], part[-1])] for part in line]
        breaks = [at for at, (a, b) in enumerate(pairwise(ends), 1) if a[1] != b[0] and not whole]
        return ((i, start, stop) for start, stop in pairwise([0, *breaks, len(line)]))

    def _cut(
        self, i: int, course: Course, points: list[list[Point | None]], whole: bool
    ) -> Iterator[Edge]:
        flat = [point and self.moved(point) for part in points for point in part]
        # A point that is listed twice running is passed once.
        starts = [at for at in range(len(flat)) if not at or flat[at] != flat[at - 1]]
        cuts = [at for at in starts[1:-1] if flat[at] in self._shared and not whole]
        if not self._inside:
            self._missed += filter(None, (flat[at] for at in cuts))
        if not (cuts and self._inside):
            yield i, course, (flat[0], flat[-1]) if flat else (None, None)
            return
        typed = [(number, point) for number, part in enumerate(course) for point in part]
        for start, stop in pairwise([0, *cuts, len(flat) - 1]):
            groups = groupby(typed[start : stop + 1], key=lambda entry: entry[0])
            parts = [[point for _, point in group] for _, group in groups]
            yield i, [part for part in parts if part[1:]], (flat[start], flat[stop])

    def _snap(self, parts: list[list[Point | None]], reach: float) -> None:
        """Each end goes to the nearest end that has stayed, and if none is near, into a line.

        The two ends of one part never meet, as its capacity would then limit nothing.
        """
        lines_at: dict[Point, set[int]] = defaultdict(set)
        for number, part in enumerate(parts):
            for end in filter(None, (part[0], part[-1])):
                lines_at[end].add(number)
        ends = _SpatialIndex(reach, self._degrees)
        for end in list(lines_at):
            near = (other for other in ends.near(end) if lines_at[other].isdisjoint(lines_at[end]))
            if (other := next(near, None)) is None:
                ends.add(end)
            else:
                lines_at[other] |= lines_at.pop(end)
                self._move(end, other)
        if not self._inside:
            return
        inner, passing = _SpatialIndex(reach, self._degrees), defaultdict(set)
        for number, part in enumerate(parts):
            for point in filter(None, part[1:-1]):
                passing[point].add(number)
        for point in passing.keys() - self._moved.keys() - lines_at.keys():
            inner.add(point)
        for end, own in lines_at.items():
            near = (other for other in inner.near(end) if passing[other].isdisjoint(own))
            if end not in passing and (other := next(near, None)):
                passing[other] |= own
                self._move(end, other)

    def _move(self, end: Point, other: Point) -> None:
        self._moved[end] = other
        self._snapped += 1

    def _pieces(self) -> int:
        number: dict[Point | None, int] = {}
        ends = [number.setdefault(end, len(number)) for _, _, own in self.edges for end in own]
        return len(set(leaders(Graph(len(number), np.array(ends, np.int32))).tolist()))


class _SpatialIndex:
    """Points in cells as wide as the reach. Degrees become metres in space."""

    def __init__(self, reach: float, degrees: bool) -> None:
        self._reach, self._degrees = reach, degrees
        self._cells: dict[tuple[int, ...], list[tuple[Sequence[float], Point]]] = {}

    def add(self, point: Point) -> None:
        place = self._place(point)
        self._cells.setdefault(self._cell(place), []).append((place, point))

    def near(self, point: Point) -> Iterable[Point]:
        """Those within reach, the nearest first."""
        place = self._place(point)
        cells = product(*((at - 1, at, at + 1) for at in self._cell(place)))
        others = (entry for cell in cells for entry in self._cells.get(cell, ()))
        ranked = sorted((math.dist(place, at), other) for at, other in others)
        return [other for distance, other in ranked if distance <= self._reach]

    def _cell(self, place: Sequence[float]) -> tuple[int, ...]:
        return tuple(math.floor(axis / self._reach) for axis in place)

    def _place(self, point: Point) -> Sequence[float]:
        if not self._degrees:
            return point
        east, north = map(math.radians, point)
        ring = _EARTH * math.cos(north)
        return ring * math.cos(east), ring * math.sin(east), _EARTH * math.sin(north)
