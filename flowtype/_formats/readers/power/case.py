"""The tables of a MATPOWER case, provided that no code changes the numbers that matter."""

import re

from flowtype._formats.readers.power.matlab import Script, Statement
from flowtype._formats.record import Table, plain, quoted
from flowtype._formats.text.values import is_number
from flowtype._model.errors import InputError

# MATPOWER's names of the columns, and those of MatACDC for a meshed DC grid. A star marks the
# columns that the answer may depend on.
_COLUMNS = {
    "bus": "*bus_i *bus_type *pd qd gs bs bus_area vm va base_kv zone vmax vmin",
    "gen": "*gen_bus pg qg qmax qmin vg mbase *gen_status *pmax pmin",
    "branch": "*f_bus *t_bus br_r br_x br_b *rate_a rate_b rate_c tap shift *br_status "
    "angmin angmax",
    "dcline": "*f_bus *t_bus *br_status pf pt qf qt vf vt *pmin *pmax qminf qmaxf qmint qmaxt "
    "loss0 loss1",
    "busdc": "*busdc_i grid *pdc",
    "branchdc": "*fbusdc *tbusdc r l c *rate_a rate_b rate_c *status",
    "convdc": "*busdc_i *busac_i type_dc type_ac p_g q_g islcc vtar rtf xtf transformer tm bf "
    "filter rc xc reactor basekvac vmmax vmmin imax *status lossa lossb losscrec losscinv droop "
    "pdcset vdcset dvdcset *pacmax *pacmin",
}
_CONSTANTS = {name.upper() for names in _COLUMNS.values() for name in re.findall(r"\w\w+", names)}
_ALSO = {"dcbus": "busdc", "dcbranch": "branchdc", "dcconv": "convdc"}
_TARGET = re.compile(r"(\w+)(?: ?\. ?(\w+))? ?(.*)")
_SOME_COLUMNS = re.compile(r"\(.*, ?(?:\[([\w ,]+)\]|(\w+)) ?\)")
_BLOCKS = ("if", "for", "parfor", "while", "switch", "try")
_ENDS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
_INERT = {"else", "elseif", "case", "otherwise", "catch", "define_constants", "clc", "format"}
_INERT |= {"disp", "fprintf", "warning"}
_UNSEEN = re.compile(r"\b(eval[a-z]*|feval|assignin|run)\b")  # can assign to anything


class Case:
    """Follows the statements far enough to know which tables and columns are as typed."""

    def __init__(self, data: bytes) -> None:
        self.script = Script(data)
        self.fields: dict[str, Statement] = {}  # those that are written out
        self._altered: dict[str, set[str]] = {}  # the columns that code changes
        self._name = "mpc"  # of the structure; empty in version 1, which has none
        depth = 0
        for number, statement in enumerate(self.script.statements()):
            word = re.split(r"\W", statement.target or self.script.value(statement))[0]
            if word == "function" and not number:
                result = statement.target.removeprefix(word).strip("[] ")
                self._name = result if result.isidentifier() else "" if result else "mpc"
            elif word in ("function", "return") and not depth:
                break
            elif word in ("for", "parfor") or (word in _BLOCKS and not statement.target):
                depth += 1
            elif word in _ENDS:
                depth = max(depth - 1, 0)
            elif statement.target and word not in (*_BLOCKS, *_INERT):
                self._assign(statement, conditional=bool(depth))
            elif statement.target or word not in _INERT:
                raise self._refusal(statement.at, "the case")

    def table(self, field: str) -> Table:
        """Empty if the case has no such field."""
        if field not in self.fields:
            return Table()
        statement, names = self.fields[field], _COLUMNS[field].replace("*", "").split()
        above = self.script.data[max(statement.at - 2000, 0) : statement.at]
        if field.endswith("dc") and (own := re.search(rb"%column_names%(.*)\s*$", above)):
            spelling = {plain(name): name for name in names}
            titles = own[1].decode(errors="replace").split()
            names = [spelling.get(plain(title), title) for title in titles]
        altered = self._altered.get(field, ())
        table = self.script.table(statement, ["" if name in altered else name for name in names])
        for name in re.findall(r"\*(\w+)", _COLUMNS[field]):
            cells = table.column(name)
            unusual = cells.take(cells.given & (cells.decimals[1] < 0))
            for at, text in zip(unusual.start.tolist(), unusual.texts(), strict=True):
                if not is_number(text) and text.lower() != "nan":
                    raise self._refusal(at, f"{name.upper()} is {quoted(text)}, so it")
        return table

    def has_rows(self, field: str) -> bool:
        return field in self.fields and bool(self.script.value(self.fields[field]).strip("[]{} "))

    def texts(self, field: str, size: int) -> list[str]:
        """A list of names, if the case has one of this length."""
        statement = self.fields.get(field)
        if statement is None or self.script.value(statement)[0] != "{":
            return []
        texts = self.script.texts(statement)
        return texts if len(texts) == size else []

    def _assign(self, statement: Statement, conditional: bool) -> None:
        target, value = statement.target, self.script.value(statement)
        if _UNSEEN.search(value) or target in _CONSTANTS:
            raise self._refusal(statement.at, "the case")
        if not (match := _TARGET.fullmatch(target)):  # several results, as of `idx_bus`
            names = re.findall(r"\w+", target)
            if self._name in names or not (self._name or _COLUMNS.keys().isdisjoint(names)):
                raise self._refusal(statement.at, "the case")
            return
        variable, field, index = match.groups()
        if not self._name:
            field = variable
        elif variable != self._name:
            return
        elif not field:
            fresh = value in ("struct", "struct()") or self.script.is_table(statement)
            if not fresh or index or self.fields:
                raise self._refusal(statement.at, "the case")
            return
        field = _ALSO.get(field, field)
        if not (index or conditional) and self.script.is_table(statement):
            self.fields[field] = statement
            self._altered.pop(field, None)
        elif field in _COLUMNS:
            self._alter(statement, field, index if value != "[]" else "")
        else:
            self.fields.pop(field, None)

    def _alter(self, statement: Statement, field: str, index: str) -> None:
        """Code may change a column that does not matter, as when it converts impedances."""
        marked = _COLUMNS[field].split()
        known = {name.lstrip("*").upper(): name for name in marked}
        known |= {str(place): name for place, name in enumerate(marked, 1)}
        some = _SOME_COLUMNS.fullmatch(index)
        for word in re.findall(r"\w+", some[1] or some[2]) if some else [""]:
            name = known.get(word, "*")
            if name[0] == "*":
                what = f"the column {name[1:].upper()}" if name[1:] else "the table"
                raise self._refusal(statement.at, f"{what} of {quoted(field)}")
            self._altered.setdefault(field, set()).add(name)

    def _refusal(self, offset: int, what: str) -> InputError:
        return self.script.error(
            offset,
            f"{what} depends on code, which is never run; load the case in MATPOWER and write "
            "its numbers out with savecase",
        )
