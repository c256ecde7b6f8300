"""A component as its ports see it."""

import json
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, SupportsFloat, TextIO, TypeVar

from flowtype._components import display, saving, splicing
from flowtype._components.component import Component
from flowtype._components.display import Amount
from flowtype._components.intervals import Intervals
from flowtype._components.ports import PortNames, Ports, joined, mask, picked
from flowtype._formats.text.input import Input, Source
from flowtype._formats.text.output import FilePath, write_text
from flowtype._model.errors import InfeasibleError, InputError
from flowtype._model.numbers.amounts import TOLERANCE, as_amounts, exact
from flowtype._model.numbers.formatting import readable
from flowtype._model.numbers.scale import exact_scale
from reassemble.internal import Array

Name = TypeVar("Name", bound=Hashable)  # a port's; as a variable, it admits a dict of any key type
Flow = SupportsFloat  # an int, a float, a Decimal or a Fraction


@dataclass(frozen=True)
class Violation:
    """Why a typing does not admit `flows`: at `ports`, inflow minus outflow is `amount`, which is
    outside `low` to `high`. As a string, it is that sentence."""

    flows: dict[Hashable, Amount]
    ports: tuple[Hashable, ...]
    amount: Amount
    low: Amount
    high: Amount
    _sentence: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._sentence


class Typing:
    """What a component can carry: for each subset of its ports, the least and the most inflow minus
    outflow. Make one with `principal_typing` or `Typing.load`. It never changes.

    Each method takes time in proportion to the 2^ports subsets, unless it says otherwise. Amounts
    are ints or floats, and Fractions where a float would lose digits.

    Attributes:
        inputs, outputs: the names of the ports.
        rounded: whether some number had too many digits. Bounds are then right to 1e-12 of the
            largest, or of the sum of the lower bounds inside, and comparisons allow for that.
        method: what typed the network; None for a typing that was connected or loaded.
        notes: what the user should know about how it was made.

    >>> from flowtype import Network, principal_typing
    >>> fork = principal_typing(Network.from_arrays([0, 1, 1], [1, 2, 3], [5, 3, 4]), [0], [2, 3])
    >>> fork[0], fork[2], fork[0, 2]
    ((0, 5), (-3, 0), (0, 4))
    """

    __iter__ = None  # or Python would try the ports 0, 1, 2, ...

    def __init__(
        self,
        _ports: Ports,
        _intervals: Intervals,
        _component: Component | None = None,
        _method: str | None = None,
        _notes: Sequence[str] = (),
    ) -> None:
        self._ports, self._intervals, self._component = _ports, _intervals, _component
        self.inputs: tuple[Hashable, ...] = _ports.inputs
        self.outputs: tuple[Hashable, ...] = _ports.outputs
        self.rounded: bool = _intervals.rounded
        self.method: str | None = _method
        self.notes: tuple[str, ...] = tuple(_notes)

    def __getitem__(self, ports: PortNames) -> tuple[Amount, Amount]:
        """The interval of one port or of several, in constant time."""
        return self._interval(mask(self._ports.find_all(ports)))

    def items(self) -> Iterator[tuple[tuple[Hashable, ...], tuple[Amount, Amount]]]:
        """Each subset of the ports with its interval, smallest first.

        >>> from flowtype import Network, principal_typing
        >>> dict(principal_typing(Network.from_arrays([0], [1], [5]), 0, 1).items())
        {(): (0, 0), (0,): (0, 5), (1,): (-5, 0), (0, 1): (0, 0)}
        """
        return ((self._ports.members(s), self._interval(s)) for s in self._ports.subsets())

    def lines(self, everything: bool = False) -> Iterator[str]:
        """The table that `print` shows, which stops at 63 subsets unless `everything` is wanted.

        >>> from flowtype import Network, principal_typing
        >>> next(principal_typing(Network.from_arrays([0], [1], [5]), 0, 1).lines())
        'Typing: input 0; output 1'
        """
        return display.lines(self._ports, self._intervals, None if everything else display.ROWS)

    def admits(self, flows: Mapping[Name, Flow]) -> bool:
        """Whether these amounts, into the inputs and out of the outputs, can be routed inside.

        A port that is left out carries nothing.

        >>> from flowtype import Network, principal_typing
        >>> pipe = principal_typing(Network.from_arrays([0], [1], [5]), 0, 1)
        >>> pipe.admits({0: 5, 1: 5}), pipe.admits({0: 5, 1: 4})
        (True, False)
        """
        return self.violation(flows) is None

    def violation(self, flows: Mapping[Name, Flow]) -> Violation | None:
        """An interval that these flows miss, or None if they are admitted.

        >>> from flowtype import Network, principal_typing
        >>> pipe = principal_typing(Network.from_arrays([0], [1], [5]), 0, 1)
        >>> print(pipe.violation({0: 7, 1: 7}))
        the inflow at 0 is 7, outside [0, 5]
        """
        amounts = self._amounts(flows)
        inward = [sign * exact(a) for sign, a in zip(self._ports.signs, amounts, strict=True)]
        tolerance = self._tolerance(amounts)
        subset = self._intervals.violated_by(inward, tolerance)
        return None if subset is None else self._violation(inward, subset, tolerance > 0)

    def route(self, flows: Mapping[Name, Flow]) -> Array:
        """The flow on each edge of the network that carries these flows, by one `max_flow`.

        Raises `InfeasibleError` if they are not admitted. A typing that was connected or loaded
        has no network.

        >>> from flowtype import Network, principal_typing
        >>> fork = principal_typing(Network.from_arrays([0, 0], [1, 2], [3, 4]), 0, [1, 2])
        >>> fork.route({0: 5, 1: 1, 2: 4}).tolist()
        [1, 4]
        """
        if self._component is None:
            raise InputError(
                "a connected or loaded typing has no edges to route on; "
                "use principal_typing on its network"
            )
        if violation := self.violation(flows):
            raise InfeasibleError(f"these flows cannot be routed: {violation}", violation.ports)
        amounts = [max(amount, 0) for amount in self._amounts(flows)]
        with suppress(InfeasibleError):  # they may be admitted only by the tolerance
            return self._component.route(amounts, len(self.inputs))
        tolerance = float(2 * self._tolerance(amounts))
        return self._component.route([float(a) + tolerance for a in amounts], len(self.inputs))

    def max_flow(self, inputs: PortNames | None = None, outputs: PortNames | None = None) -> Amount:
        """The most that can pass from these inputs to these outputs, with the other ports closed.

        None stands for all of them. The answer is inf if nothing limits it.

        >>> from flowtype import Network, principal_typing
        >>> fork = principal_typing(Network.from_arrays([0, 0], [1, 2], [3, 4]), 0, [1, 2])
        >>> fork.max_flow(), fork.max_flow(0, 2)
        (7, 4)
        """
        used: list[Hashable] = []
        for given, side, noun in (inputs, self.inputs, "input"), (outputs, self.outputs, "output"):
            names = side if given is None else self._named(given)
            if wrong := [name for name in names if name not in side]:
                raise InputError(f"{wrong[0]} is not an {noun}; the typing has {self._ports}")
            used += names
        rest = self._without([p for p, name in enumerate(self._ports.names) if name not in used])
        return rest._interval(mask(range(len(rest.inputs))))[1]

    def connect(self, other: "Typing", links: Mapping[Name, Hashable]) -> "Typing":
        """The principal typing of the two, with each port in `links` spliced to a port of `other`.

        A link joins an output and an input, either way round. If `other` is this very typing, the
        links feed it back into itself; `rename` makes a second copy. Raises `InfeasibleError` if
        the parts cannot work together. Time is in proportion to 2^(ports left + links).

        >>> from flowtype import Network, principal_typing
        >>> pipe = principal_typing(Network.from_arrays([0], [1], [5]), 0, 1)
        >>> valve = principal_typing(Network.from_arrays([2], [3], [4]), 2, 3)
        >>> pipe.connect(valve, {1: 2})[0]
        (0, 4)
        """
        _require_typing(other)
        _require_mapping(links, "links", '{"out": "in"}')
        part = self._ports, self._intervals
        if other is self:
            return Typing(*splicing.loop(part, links))
        return Typing(*splicing.join(part, (other._ports, other._intervals), links))

    def rename(self, names: Mapping[Name, Hashable]) -> "Typing":
        """A copy in which these ports have new names, in constant time.

        >>> from flowtype import Network, principal_typing
        >>> principal_typing(Network.from_arrays([0], [1], [5]), 0, 1).rename({0: "a", 1: "b"})
        <Typing: input a; output b>
        """
        _require_mapping(names, "names", '{"old": "new"}')
        changed = {self._ports.find(old): new for old, new in names.items()}
        every = [changed.get(port, old) for port, old in enumerate(self._ports.names)]
        ports = Ports(every[: len(self.inputs)], every[len(self.inputs) :])
        return Typing(ports, self._intervals, self._component, self.method, self.notes)

    def close(self, *ports: PortNames) -> "Typing":
        """A copy in which these ports carry nothing, and are ports no longer.

        Raises `InfeasibleError` if flow is forced through them.

        >>> from flowtype import Network, principal_typing
        >>> principal_typing(Network.from_arrays([0, 0], [1, 2], [3, 4]), 0, [1, 2]).close(2)[0]
        (0, 3)
        """
        return self._without(sorted({p for given in ports for p in self._ports.find_all(given)}))

    def covers(self, other: "Typing") -> bool:
        """Whether this can replace `other`: it admits all flows that `other` does.

        The two must have the same inputs and outputs, in any order.

        >>> from flowtype import Network, principal_typing
        >>> old, new = (principal_typing(Network.from_arrays([0], [1], [c]), 0, 1) for c in (5, 4))
        >>> old.covers(new), new.covers(old)
        (True, False)
        """
        return self.witness(other) is None

    def witness(self, other: "Typing") -> Violation | None:
        """Flows that `other` admits and this does not, and why. None if this covers `other`.

        >>> from flowtype import Network, principal_typing
        >>> old, new = (principal_typing(Network.from_arrays([0], [1], [c]), 0, 1) for c in (5, 4))
        >>> new.witness(old)
        Violation(flows={0: 5, 1: 5}, ports=(0,), amount=5, low=0, high=4)
        """
        _require_typing(other)
        if not self._ports.same_as(other._ports):
            raise InputError(
                f"the typings have different ports: ({self._ports}) and ({other._ports}); "
                "rename or close ports until they agree"
            )
        found = self._intervals.exceeded_by(self._aligned(other))
        if found is None:
            return None
        subset, inward = found
        return self._violation(inward, subset, other.rounded)

    def save(self, path: FilePath | TextIO) -> None:
        """Write JSON that `load` reads back exactly; compressed if the name ends in .gz.

        An open text file may stand for the path. Port names must be strings, integers, or tuples
        of those.
        """
        pieces = saving.encode(self._ports, self._intervals)
        if hasattr(path, "writelines"):
            path.writelines(pieces)
        else:
            write_text(path, pieces)

    def to_dict(self) -> dict[str, Any]:
        """What `save` writes and `flowtype typing --json` prints, as `json.loads` gives it."""
        return json.loads("".join(saving.encode(self._ports, self._intervals)))

    @classmethod
    def load(cls, file: Source) -> "Typing":
        """Read a saved typing from a path, `"-"` or an open file, and verify that it is one.

        >>> import io
        >>> Typing.load(io.StringIO('''{"format": "flowtype typing", "version": 1,
        ...     "inputs": ["a"], "outputs": [], "intervals": [{"ports": ["a"], "low": 0, "high": 0}]
        ... }'''))
        <Typing: input a; no outputs>
        """
        source = Input(file)
        with source.blamed():
            return cls(*saving.decode(source.whole()), _notes=source.notes)

    def __eq__(self, other: object) -> bool:
        """Typings are equal if they have the same ports, in any order, with the same intervals."""
        if not isinstance(other, Typing):
            return NotImplemented
        return self._ports.same_as(other._ports) and self._intervals.equals(self._aligned(other))

    def __repr__(self) -> str:
        return f"<Typing: {self._ports}>"

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _repr_html_(self) -> str:
        return display.html(self._ports, self._intervals)

    def _interval(self, subset: int) -> tuple[Amount, Amount]:
        low, high = self._intervals[subset]
        return display.amount(low, self.rounded), display.amount(high, self.rounded)

    def _named(self, given: Any) -> tuple[Hashable, ...]:
        return self._ports.members(mask(self._ports.find_all(given)))

    def _aligned(self, other: "Typing") -> Intervals:
        return other._intervals.starting_with([*map(other._ports.find, self._ports.names)])

    def _without(self, closed: Sequence[int]) -> "Typing":
        ports, intervals = splicing.close((self._ports, self._intervals), closed)
        inside = self._component
        if inside is not None:
            inside = Component(inside.network, tuple(picked(inside.vertices, ~mask(closed))))
        return Typing(ports, intervals, inside, self.method, self.notes)

    def _amounts(self, flows: Mapping[Name, Flow]) -> list[Any]:
        """By port. A negative flow is not an error, but one that no typing admits."""
        _require_mapping(flows, "flows", '{"in": 5, "out": 5}')
        amounts: list[Any] = [0] * len(self._ports.names)
        for name, flow in flows.items():
            amounts[self._ports.find(name)] = _signed(flow, f"the flow at {name}")
        return amounts

    def _tolerance(self, amounts: Sequence[Any]) -> Fraction:
        """Floats with too many digits are taken to be rounded, as capacities are."""
        sizes = [*map(abs, amounts)]
        if exact_scale(as_amounts(sizes, str)) is not None:
            return self._intervals.tolerance
        return max(self._intervals.tolerance, TOLERANCE * sum(map(exact, sizes)))

    def _violation(self, inward: Sequence[Fraction], subset: int, rounded: bool) -> Violation:
        ports, total = self._ports, sum(picked(inward, subset), Fraction(0))
        flows = {
            name: display.amount(sign * flow, rounded)
            for name, sign, flow in zip(ports.names, ports.signs, inward, strict=True)
        }
        noun, sign = splicing.viewpoint(ports, subset)
        sentence = (
            f"the {noun} at {joined(ports.members(subset))} is "
            f"{readable(sign * total, rounded)}, "
            f"outside {display.interval(self._intervals, subset, sign)}"
        )
        amount = display.amount(total, rounded)
        return Violation(flows, ports.members(subset), amount, *self._interval(subset), sentence)


def _signed(flow: Any, what: str) -> Any:
    sign = 1
    with suppress(TypeError, ValueError, ArithmeticError):  # as_amounts says what is wrong
        sign = -1 if flow < 0 else 1
    size = as_amounts([flow if sign > 0 else -flow], lambda _: what)
    if size.shape != (1,) or size[0] == math.inf:
        raise InputError(f"{what} must be one finite number, not {flow!r:.40}")
    return size.tolist()[0] if sign > 0 else -size.tolist()[0]


def _require_typing(other: Any) -> None:
    if not isinstance(other, Typing):
        raise InputError(
            f"expected a Typing, not {type(other).__name__}; use principal_typing or Typing.load"
        )


def _require_mapping(given: Any, noun: str, example: str) -> None:
    if not isinstance(given, Mapping):
        raise InputError(f"{noun} must be a mapping such as {example}, not {type(given).__name__}")
