"""A 2-SAT formula that grows and shrinks, and always has a solution.

A *literal* is 2x for "x is true" and 2x + 1 for "x is false". The variable 0 is always true.
"""

from collections.abc import Iterable

TRUE, FALSE = 0, 1


class Clauses:
    """In a formula with a solution, a literal can hold unless what it implies is a conflict."""

    def __init__(self, variables: int, implications: Iterable[tuple[int, int]]) -> None:
        """The implications must be between variables other than 0, and have a solution."""
        self._implied: list[list[int]] = [[] for _ in range(2 * variables)]
        self._holds = bytearray(2 * variables)
        self._holds[TRUE] = True
        self._journal: list[int] = []  # a literal that was set, or ~x if x implied one more
        for cause, effect in implications:
            self._imply(cause, effect)
        self._journal.clear()

    def holds(self, literal: int) -> bool:
        """Whether it is known to be true."""
        return bool(self._holds[literal])

    def now(self) -> int:
        """A moment to go back to."""
        return len(self._journal)

    def back_to(self, moment: int) -> None:
        while len(self._journal) > moment:
            if (entry := self._journal.pop()) < 0:
                self._implied[~entry].pop()
            else:
                self._holds[entry] = False

    def require(self, one: int, other: int) -> bool:
        """Add that at least one of the two holds. False, and no change, if neither can."""
        if self._holds[one] or self._holds[other]:
            return True
        if one == other or self._holds[other ^ 1]:
            return self._assume(one)
        if not self.allows(one):
            return self._assume(other)
        self._imply(one ^ 1, other)
        return True

    def allows(self, *literals: int) -> bool:
        """Whether some solution has them all."""
        moment = self.now()
        possible = all(map(self._assume, literals))
        self.back_to(moment)
        return possible

    def solution(self) -> bytes:
        """By literal, whether it holds. Each variable in turn is false if it can be."""
        moment = self.now()
        for literal in range(0, len(self._holds), 2):
            if not self._assume(literal ^ 1):
                self._assume(literal)
        found = bytes(self._holds)
        self.back_to(moment)
        return found

    def _imply(self, cause: int, effect: int) -> None:
        self._implied[cause].append(effect)
        self._implied[effect ^ 1].append(cause ^ 1)
        self._journal += ~cause, ~(effect ^ 1)

    def _assume(self, literal: int) -> bool:
        moment, holds, waiting = self.now(), self._holds, [literal]
        while waiting:
            if holds[literal := waiting.pop()]:
                continue
            if holds[literal ^ 1]:
                self.back_to(moment)
                return False
            holds[literal] = True
            self._journal.append(literal)
            waiting += self._implied[literal]
        return True
