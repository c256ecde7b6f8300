"""Plain arithmetic in MATLAB's notation, worked out as a calculator would. No code is run.

Every value is a two-dimensional array of floats or flags, as in MATLAB.
"""

import math
import re
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from reassemble.internal import Array

Index = Array | None  # places from 1, or flags; None is a colon, for all

_TOKEN = re.compile(
    r"(?:\d+(?:\.(?![*/^])\d*)?|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z]\w*(?:\.[A-Za-z]\w*)*"
    r"|\.[*/^]|[<>=~!]=|&&|\|\||\S",
    re.ASCII,
)
# From the loosest to the tightest. Signs and powers bind more tightly still.
_OPERATORS: list[dict[str, Callable[[Array, Array], Array]]] = [
    {"||": np.logical_or},
    {"&&": np.logical_and},
    {"|": np.logical_or},
    {"&": np.logical_and},
    {"==": np.equal, "~=": np.not_equal, "!=": np.not_equal, "<": np.less, ">": np.greater}
    | {"<=": np.less_equal, ">=": np.greater_equal},
    {"+": np.add, "-": np.subtract},
    {"*": np.multiply, ".*": np.multiply, "/": np.divide, "./": np.divide},
]
_FUNCTIONS: dict[tuple[str, int], Callable[..., Array]] = {
    **{(name, 1): getattr(np, name) for name in ("sqrt", "abs", "exp", "log", "floor", "ceil")},
    **{(name, 1): getattr(np, name) for name in ("sin", "cos", "tan", "isinf", "isnan")},
    **{(f"a{name}", 1): getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
    ("min", 2): np.fmin,
    ("max", 2): np.fmax,
}
CONSTANTS = {"pi": math.pi, "Inf": math.inf, "inf": math.inf, "true": True, "false": False}
_MOST_WORK = 50_000_000  # numbers that a file may have worked out, which bounds time and memory
_LONGEST_RANGE = 1_000_000


class NotArithmeticError(Exception):
    """Only running the code could tell this value."""


class Scope(Protocol):
    def defines(self, name: str) -> bool: ...

    def value(self, name: str, indexes: list[Index]) -> Array: ...


def scalar(value: float) -> Array:
    return np.array([[value]])


def places(index: Index, size: int) -> Array:
    """The positions from 0 that an index picks among so many."""
    if index is None:
        return np.arange(size)
    picked = np.flatnonzero(index.T) + 1 if index.dtype == bool else index.T.ravel()
    if not ((picked >= 1) & (picked <= size) & (picked == np.floor(picked))).all():
        raise NotArithmeticError
    return picked.astype(np.intp) - 1


class Calculator:
    def __init__(self) -> None:
        self._work = 0
        self._tokens: list[str] = []  # last first

    def value(self, text: str, scope: Scope) -> Array:
        found: Array = self._whole(text, scope, self._range)
        return found

    def indexes(self, text: str, scope: Scope) -> list[Index]:
        """Of a text such as `(:, [3, 4])`."""
        found: list[Index] = self._whole(text, scope, self._arguments)
        return found

    def charge(self, count: int) -> None:
        self._work += count
        if self._work > _MOST_WORK:
            raise NotArithmeticError

    def _whole(self, text: str, scope: Scope, rule: Callable[[], Any]) -> Any:
        # In brackets, a blank before a sign starts another entry.
        text = re.sub(r"\[[^\[\]()]*\]", lambda m: re.sub(r"(?<=\w) (?=[+-]\w)", ",", m[0]), text)
        self._tokens, self._scope = _TOKEN.findall(text)[::-1], scope
        try:
            with np.errstate(all="ignore"):
                found = rule()
        except RecursionError:
            raise NotArithmeticError from None
        if self._tokens:
            raise NotArithmeticError
        return found

    def _accept(self, *tokens: str) -> str:
        return self._tokens.pop() if self._tokens and self._tokens[-1] in tokens else ""

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            raise NotArithmeticError

    def _range(self) -> Array:
        first = self._binary()
        if not self._accept(":"):
            return first
        last = self._binary()
        if first.size != 1 or last.size != 1 or not abs(last - first) < _LONGEST_RANGE:
            raise NotArithmeticError
        count = math.floor((last - first).item()) + 1
        return self._apply(np.add, first, np.arange(count)[None])

    def _binary(self, level: int = 0) -> Array:
        if level == len(_OPERATORS):
            return self._signed(self._power)
        left = self._binary(level + 1)
        while mark := self._accept(*_OPERATORS[level]):
            right = self._binary(level + 1)
            if right.size != 1 and (mark == "/" or (mark == "*" and left.size != 1)):
                raise NotArithmeticError  # the algebra of matrices
            left = self._apply(_OPERATORS[level][mark], left, right)
        return left

    def _signed(self, operand: Callable[[], Array]) -> Array:
        if mark := self._accept("+", "-", "~", "!"):
            sign = {"+": np.positive, "-": np.negative}.get(mark, np.logical_not)
            return self._apply(sign, self._signed(operand))
        return operand()

    def _power(self) -> Array:
        base = self._atom()
        while mark := self._accept("^", ".^"):
            exponent = self._signed(self._atom)
            if mark == "^" and base.size * exponent.size != 1:
                raise NotArithmeticError
            base = self._apply(np.power, base, exponent)
        return base

    def _atom(self) -> Array:
        token = self._tokens.pop() if self._tokens else ""
        if token == "(":
            inner = self._range()
            self._expect(")")
            return inner
        if token == "[":
            return self._list()
        if re.match(r"\.?[0-9]", token):
            return scalar(float(token))
        indexes = self._arguments() if self._tokens[-1:] == ["("] else []
        if self._scope.defines(token):
            found = self._scope.value(token, indexes)
            self.charge(found.size)
            return found
        arguments = [index for index in indexes if index is not None]
        if len(arguments) == len(indexes) == 1 and token == "find":
            return np.flatnonzero(arguments[0].T)[:, None] + 1.0
        if len(arguments) == len(indexes) and (token, len(indexes)) in _FUNCTIONS:
            return self._apply(_FUNCTIONS[token, len(indexes)], *arguments)
        raise NotArithmeticError

    def _list(self) -> Array:
        """One row or one column of numbers."""
        entries, marks = [], set()
        while not self._accept("]"):
            entries.append(self._range())
            marks.add(self._accept(",", ";") or (";" in marks and self._tokens[-1:] == ["]"]))
        is_column = ";" in marks
        rows = [len(entry) for entry in entries]
        sizes = {entry.size for entry in entries}
        if set(rows) != {1} or (is_column and (marks - {";", True} or sizes != {1})):
            raise NotArithmeticError
        return np.vstack(entries) if is_column else np.hstack(entries)

    def _arguments(self) -> list[Index]:
        self._expect("(")
        found: list[Index] = []
        while not found or self._accept(","):
            found.append(None if self._accept(":") else self._range())
        self._expect(")")
        return found

    def _apply(self, function: Callable[..., Array], *operands: Array) -> Array:
        if len({operand.shape for operand in operands} - {(1, 1)}) > 1:
            raise NotArithmeticError
        self.charge(max(operand.size for operand in operands))
        return function(*(operand.astype(float) for operand in operands))
