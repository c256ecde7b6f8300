"""A typing's ports: their names, and sets of them as masks."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any

from flowtype._model.arrays import is_list
from flowtype._model.errors import InputError, LimitError
from flowtype._model.names import Names

MAX_PORTS = 20  # a typing of so many has a million intervals

PortNames = Hashable | Iterable[Hashable]  # one, or a collection


class Ports:
    """Bit i of a subset is `names[i]`. The inputs come first."""

    def __init__(self, inputs: Sequence[Hashable], outputs: Sequence[Hashable]) -> None:
        self.inputs, self.outputs = tuple(inputs), tuple(outputs)
        self.names = self.inputs + self.outputs
        require_few(len(self.names))
        self._lookup = Names(self.names)
        for port, name in enumerate(self.names):
            if not _is_hashable(name):
                raise InputError(f"{name!r} cannot name a port; use a string")
            if name in self.names[:port]:
                raise InputError(f"two ports would be named {name!r}; rename one first")
        self.signs = [1] * len(self.inputs) + [-1] * len(self.outputs)

    def find(self, name: Any) -> int:
        port = self._lookup.find(name)
        if port is None:
            known = f"the ports are {joined(self.names)}" if self.names else "there are no ports"
            raise InputError(f"no port is named {name!r}; {known}")
        return port

    def find_all(self, given: Any) -> list[int]:
        """The ports that one name, or a collection of names, stands for."""
        return list(dict.fromkeys(map(self.find, several(given, self._lookup))))

    def members(self, subset: int) -> tuple[Hashable, ...]:
        return tuple(picked(self.names, subset))

    def subsets(self) -> Iterator[int]:
        """Smallest first, from the empty one."""
        bits = [1 << port for port in range(len(self.names))]
        for size in range(len(bits) + 1):
            yield from map(sum, combinations(bits, size))

    def same_as(self, other: "Ports") -> bool:
        return set(self.inputs) == set(other.inputs) and set(self.outputs) == set(other.outputs)

    def __str__(self) -> str:
        return describe_ports(self.inputs, self.outputs)


def describe_ports(inputs: Sequence[Hashable], outputs: Sequence[Hashable]) -> str:
    return "; ".join(
        f"{noun}{'s' * (len(names) > 1)} {joined(names)}" if names else f"no {noun}s"
        for noun, names in (("input", inputs), ("output", outputs))
    )


def require_few(count: int) -> None:
    if count > MAX_PORTS:
        raise LimitError(
            f"a typing with {count:,} ports is past the limit of {MAX_PORTS}, as each port doubles "
            "its size; close or merge some ports, or connect the parts in another order"
        )


def several(given: Any, known: Names) -> list[Any]:
    """One name or a collection of them, as a list. A networkx node may itself be a tuple."""
    return list(given) if is_list(given) and known.find(given) is None else [given]


def picked(items: Iterable[Any], subset: int) -> list[Any]:
    return [item for bit, item in enumerate(items) if subset >> bit & 1]


def mask(ports: Iterable[int]) -> int:
    return sum(1 << port for port in ports)


def joined(names: Iterable[Hashable]) -> str:
    return ", ".join(map(str, names))


def _is_hashable(name: Any) -> bool:
    try:
        hash(name)
    except TypeError:
        return False
    return True
