"""Scenarios, what-ifs and live edits for engines that can only start afresh."""

from abc import ABC, abstractmethod

import numpy as np

from flowtype._engines.protocol import Solution, Terminals
from reassemble.internal import Array


class Resolving(ABC):
    @abstractmethod
    def value(self, capacity: Array, ends: Terminals) -> int: ...

    def values(self, capacities: Array, ends: Terminals) -> Array:
        return np.array([self.value(capacity, ends) for capacity in capacities], np.int64)

    def what_if(self, capacity: Array, ends: Terminals, solution: Solution) -> None:
        return None

    def session(self, capacity: Array, ends: Terminals) -> "_Session":
        return _Session(self, capacity.copy(), ends)


class _Session:
    def __init__(self, engine: Resolving, capacity: Array, ends: Terminals) -> None:
        self._engine, self._capacity, self._ends = engine, capacity, ends

    def set_capacity(self, dart: int, capacity: int) -> None:
        self._capacity[dart] = capacity

    def value(self) -> int:
        return self._engine.value(self._capacity, self._ends)
