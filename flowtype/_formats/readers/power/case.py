"""The tables of a MATPOWER case, provided that only plain arithmetic changes those that matter."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from flowtype._formats.readers.power.arithmetic import (
    CONSTANTS,
    Calculator,
    Index,
    NotArithmeticError,
    places,
    scalar,
)
from flowtype._formats.readers.power.columns import ALIASES, DC_LINE_INDEXES, INDEXES, NAMES, NEEDED
from flowtype._formats.readers.power.matlab import LONGEST, Script, Statement
from flowtype._formats.readers.power.matrix import Matrix
from flowtype._formats.record import Table, plain, quoted
from reassemble.internal import Array

_COLUMN_NUMBERS = {name: place for own in INDEXES.values() for name, place in own}
_TARGET = re.compile(r"(\w+)(?: ?\. ?(\w+))? ?(.*)")
_COLUMN_INDEX = re.compile(r"\(.*, ?(\[[\w ,:.]+\]|[\w:.]+) ?\)")
_BLOCKS = ("if", "for", "parfor", "while", "switch", "try")
_ENDS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
_INERT = {"case", "otherwise", "catch", "define_constants", "clc", "format"}
_INERT |= {"disp", "fprintf", "warning"}
_UNSEEN = re.compile(r"\b(eval[a-z]*|feval|assignin|run)\b")  # can assign to anything


@dataclass
class _Block:
    """`runs` and `has_run` are of an `if`'s present and earlier branches. None is unknown."""

    runs: bool | None
    outer: bool | None
    has_run: bool | None = False


class _Variables:
    """What arithmetic may use. None is a variable whose value depends on code."""

    def __init__(self, matrices: Mapping[str, Matrix]) -> None:
        self.values: dict[str, Array | None] = {
            name: scalar(value) for name, value in (CONSTANTS | _COLUMN_NUMBERS).items()
        }
        self.prefix = "mpc."
        self._matrices = matrices
        self._members: dict[str, set[str]] = {}  # of each structure

    def defines(self, name: str) -> bool:
        return name in self.values or self._matrix(name) is not None

    def value(self, name: str, indexes: list[Index]) -> Array:
        if (matrix := self._matrix(name)) and len(indexes) == 2:
            rows, columns = map(places, indexes, (matrix.rows.size, len(matrix.names)))
            if len(rows) > matrix.rows.size or len(columns) > len(matrix.names):
                raise NotArithmeticError
            return matrix.get(rows, columns)
        if indexes or (value := self.values.get(name)) is None:
            raise NotArithmeticError
        return value

    def forget(self, name: str) -> None:
        self.values |= dict.fromkeys([name, *self._members.pop(name, ())])

    def remember(self, name: str, value: Array) -> None:
        self.values[name] = value
        self._members.setdefault(name.partition(".")[0], set()).add(name)

    def _matrix(self, name: str) -> Matrix | None:
        field = name.removeprefix(self.prefix)
        inside = name.startswith(self.prefix)
        return self._matrices.get(ALIASES.get(field, field)) if inside else None


class Case:
    """Follows the statements far enough to know the tables, and which columns depend on code.

    Attributes:
        filled: the fields that hold anything, and whether that is more than one number or text.
    """

    def __init__(self, data: bytes) -> None:
        self.script = Script(data)
        self.filled: dict[str, bool] = {}
        self._lists: dict[str, Statement] = {}  # of names
        self._matrices: dict[str, Matrix] = {}
        self._name = "mpc"  # of the structure; empty in version 1, which has none
        self._blocks: list[_Block] = []
        self._variables, self._calculator = _Variables(self._matrices), Calculator()
        for number, statement in enumerate(self.script.statements()):
            word = re.split(r"\W", statement.target or self.script.value(statement))[0]
            if word == "function" and not number:
                result = statement.target.removeprefix(word).strip("[] ")
                self._name = result if result.isidentifier() else "" if result else "mpc"
                self._variables.prefix = self._name and f"{self._name}."
            elif word in ("function", "return") and self._runs():
                break
            else:
                self._follow(statement, word)

    def table(self, field: str) -> Table:
        """Empty if the case has no such field."""
        if field not in self._matrices:
            return Table()
        matrix = self._matrices[field]
        for place, at in matrix.unknown.items():
            if (name := matrix.names[place]) in NEEDED[field]:
                raise self.script.code_error(at, f"the column {name.upper()} of {quoted(field)}")
        return matrix.table()

    def unknown_columns(self, field: str) -> list[str]:
        """Those that depend on code, and which `table` leaves out."""
        matrix = self._matrices.get(field)
        return [matrix.names[place] for place in matrix.unknown] if matrix else []

    def texts(self, field: str, size: int) -> list[str]:
        """A list of names, if the case has one of this length."""
        texts = self.script.texts(self._lists[field]) if field in self._lists else []
        return texts if len(texts) == size else []

    def _runs(self) -> bool | None:
        return _both(self._blocks[-1].runs, self._blocks[-1].outer) if self._blocks else True

    def _follow(self, statement: Statement, word: str) -> None:
        runs = self._runs()
        rest = self.script.value(statement).removeprefix(word).strip()
        if word in ("for", "parfor"):
            self._variables.forget(re.split(r"\W+", statement.target + " ")[1])
            self._blocks.append(_Block(None, runs))
        elif word in (*_BLOCKS, "elseif", "else") and (
            statement.target or (word == "else" and rest)
        ):
            raise self.script.code_error(statement.at, "the case")  # a comma is missing
        elif word in _BLOCKS:
            self._blocks.append(_Block(self._holds(rest, runs) if word == "if" else None, runs))
        elif word in ("elseif", "else") and self._blocks:
            block = self._blocks[-1]
            block.has_run = _no(_both(_no(block.has_run), _no(block.runs)))
            block.runs = _both(_no(block.has_run), self._holds(rest or "1", block.outer))
        elif word in _ENDS:
            del self._blocks[-1:]
        elif runs is False:
            return
        elif statement.target and word not in _INERT:
            self._assign(statement, certain=bool(runs))
        elif statement.target or word not in _INERT:
            raise self.script.code_error(statement.at, "the case")

    def _holds(self, condition: str, reached: bool | None) -> bool | None:
        """A condition in a loop may change from one round to the next."""
        if reached and len(condition) < LONGEST // 2:
            with suppress(NotArithmeticError):
                value = self._calculator.value(condition, self._variables)
                return bool(value.size and value.all())
        return None

    def _value(self, statement: Statement) -> Array:
        if statement.stop - statement.start > LONGEST:
            raise NotArithmeticError
        return self._calculator.value(self.script.value(statement), self._variables)

    def _assign(self, statement: Statement, certain: bool) -> None:
        target, value = statement.target, self.script.value(statement)
        if _UNSEEN.search(value):
            raise self.script.code_error(statement.at, "the case")
        if not (match := _TARGET.fullmatch(target)):
            self._assign_several(statement, certain)
            return
        variable, field, index = match.groups()
        if not self._name:
            field, index = variable, index or field
        elif variable != self._name:
            self._set(statement, variable, certain and not (field or index))
            return
        elif not field:
            fresh = value in ("struct", "struct()") or self.script.is_table(statement)
            if not fresh or index or self._matrices:
                raise self.script.code_error(statement.at, "the case")
            return
        field = ALIASES.get(field, field)
        written_out = certain and not index and self.script.is_table(statement)
        if field not in NAMES:
            self._set(statement, self._variables.prefix + field, certain and not index)
            self._lists.pop(field, None)
            if written_out and value[0] == "{":
                self._lists[field] = statement
        elif written_out:
            self._matrices[field] = self._matrix(statement, field)
        else:
            self._alter(statement, field, index if value != "[]" else "", certain)
        if written_out and not value.strip("[]{}; "):
            self.filled.pop(field, None)
        elif self._name or field in NAMES:
            self.filled[field] = bool(index) or not re.fullmatch(r"'+|[\w.+*/ -]+", value)

    def _set(self, statement: Statement, name: str, certain: bool) -> None:
        self._variables.forget(name)
        if certain and self.script.value(statement) in ("idx_dcline", "idx_dcline()"):
            for member, place in DC_LINE_INDEXES:
                self._variables.remember(f"{name}.{member}", scalar(place))
        elif certain:
            with suppress(NotArithmeticError):
                self._variables.remember(name, self._value(statement))
        self._require_usual(statement, name)

    def _assign_several(self, statement: Statement, certain: bool) -> None:
        """As of `idx_bus`, which numbers the columns."""
        names = re.findall(r"\w+|~", statement.target)
        if self._name in names or not (self._name or NAMES.keys().isdisjoint(names)):
            raise self.script.code_error(statement.at, "the case")
        results = INDEXES.get(self.script.value(statement).removesuffix("()"), [])
        for place, name in enumerate(names):
            self._variables.forget(name)
            if place < len(results) and (certain or name in _COLUMN_NUMBERS):
                self._variables.remember(name, scalar(results[place][1]))

    def _require_usual(self, statement: Statement, name: str) -> None:
        """Code in a loop is judged by the columns that it names, so those names must not move."""
        value = self._variables.values[name]
        usual = _COLUMN_NUMBERS.get(name)
        if usual and (value is None or value.tolist() != [[usual]]):
            raise self.script.code_error(statement.at, "the case")

    def _matrix(self, statement: Statement, field: str) -> Matrix:
        names = NAMES[field]
        above = self.script.data[max(statement.at - LONGEST, 0) : statement.at]
        if field.endswith("dc") and (own := re.search(rb"%column_names%(.*)\s*$", above)):
            spelling = {plain(name): name for name in names}
            titles = own[1].decode(errors="replace").split()
            names = [spelling.get(plain(title), title) for title in titles]
        rows, columns = self.script.columns(statement)
        matrix = Matrix(rows, names, columns)
        matrix.work_out_cells(self._entry)
        return matrix

    def _entry(self, text: str) -> float:
        value = self._calculator.value(text, self._variables) if len(text) < LONGEST else None
        if value is None or value.size != 1:
            raise NotArithmeticError
        return float(value.item())

    def _alter(self, statement: Statement, field: str, index: str, certain: bool) -> None:
        """Code may change a column that does not matter, as when it converts impedances."""
        matrix, some = self._matrices.get(field), _COLUMN_INDEX.fullmatch(index)
        scope = self._variables if certain else _Variables({})
        try:
            if not (matrix and some):
                raise NotArithmeticError
            width = len(matrix.names)
            (chosen,) = self._calculator.indexes(f"({some[1]})", scope)
            columns = places(chosen, width if chosen is None else max(width, len(NAMES[field])))
        except NotArithmeticError:
            raise self.script.code_error(statement.at, f"the table {quoted(field)}") from None
        matrix.widen(NAMES[field][: columns.max(initial=0) + 1])
        with suppress(NotArithmeticError):
            if certain:
                self._put(statement, matrix, index, columns)
                return
        for place in columns.tolist():
            matrix.unknown.setdefault(place, statement.at)

    def _put(self, statement: Statement, matrix: Matrix, index: str, columns: Array) -> None:
        indexes = self._calculator.indexes(index, self._variables)
        rows, value = places(indexes[0], matrix.rows.size), self._value(statement)
        shape = len(rows), len(columns)
        self._calculator.charge(shape[0] * shape[1])
        if 1 in shape and value.shape == shape[::-1]:
            value = value.T
        if len(indexes) != 2 or value.shape not in ((1, 1), shape):
            raise NotArithmeticError
        for place, values in zip(columns.tolist(), np.broadcast_to(value, shape).T, strict=True):
            matrix.put(rows, place, values)
            if indexes[0] is None:
                matrix.unknown.pop(place, None)


def _both(one: bool | None, other: bool | None) -> bool | None:
    return False if False in (one, other) else one and other


def _no(flag: bool | None) -> bool | None:
    return None if flag is None else not flag
