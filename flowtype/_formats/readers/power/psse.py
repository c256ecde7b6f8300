"""What pypowsybl would pass over in silence in a RAW file of PSS/E."""

import re
from collections.abc import Iterator

from flowtype._formats.account import Account, Effect
from flowtype._model.errors import InputError

_END = re.compile(rb"^[ \t]*([0Q])[ \t]*(?:/.*)?$", re.M | re.I)  # of a section, or of the data
_FIELD = re.compile(rb"""'[^']*'|"[^"]*"|/.*|[^\s,/]+|(?<=,)(?=\s*,)""")
_SECTIONS = ("bus", "load", "shunt", "generator", "branch", "transformer")
_SECTIONS_35 = ("system", *_SECTIONS[:-1], "switching device", "transformer")
# How many of a record's first fields are buses.
_BUSES = {"load": 1, "shunt": 1, "generator": 1, "branch": 2, "transformer": 3}
_ISOLATED = 4  # a bus's type
# The later sections that pypowsybl passes over, where the usual comments name them.
_SKIPPED = re.compile(
    rb"BEGIN (MULTI-TERMINAL DC|FACTS[\w ]*|GNE[\w ]*|INDUCTION MACHINE) DATA.*\n"
    rb"(?:@!.*\n)*(?!@!|[ \t]*(0[ \t]*(/|$)|Q?[ \t]*$))",
    re.I | re.M,
)


def checked_case(data: bytes, account: Account) -> tuple[bytes, set[str]]:
    """The case as pypowsybl needs it, and the numbers of its isolated buses.

    pypowsybl drops a record at an unknown bus, and so also a branch with a negative bus number,
    which only marks the metered end.
    """
    ends = _END.findall(data)
    if b"Q" not in b"".join(ends).upper() and len(ends) < len(_SECTIONS):
        raise InputError("it stops before the end of its transformer data; is the file cut short?")
    for match in _SKIPPED.finditer(data):
        account.omit(f"{match[1].decode().lower()} data", Effect.HELPING)
    lines, types = data.split(b"\n"), dict[int, int]()
    for section, at, fields in _records(lines):
        if section == "bus":
            types[fields[0]] = fields[3]
        elif section == "switching device":
            account.omit("system switching device data", Effect.HELPING)
        buses = fields[: _BUSES.get(section, 0)]
        for bus in map(abs, buses):
            if bus and bus not in types:
                raise InputError(
                    f"line {at + 1}: there is no bus {bus}; add it, or remove this {section}"
                )
        if signs := sum(bus < 0 for bus in buses):
            lines[at] = lines[at].replace(b"-", b"", signs)
    return b"\n".join(lines), {str(bus) for bus, own in types.items() if own == _ISOLATED}


def _records(lines: list[bytes]) -> Iterator[tuple[str, int, list[int]]]:
    """Up to the transformers, each record's section, its first line, and its first fields."""
    rows = ((at, line) for at, line in enumerate(lines) if not line.startswith(b"@!"))
    header, *_ = [next(rows, (0, b""))[1] for _ in range(3)]  # two lines of titles follow it
    version = _integers(header)[2]
    if version not in (32, 33, 35):  # which pypowsybl refuses
        return
    for section in _SECTIONS_35 if version == 35 else _SECTIONS:
        for at, line in rows:
            if end := _END.match(line):
                if end[1] != b"0":
                    return
                break
            fields = _integers(line)
            if fields[0]:
                yield section, at, fields
                if section == "transformer":  # a line of impedances, and one for each winding
                    for _ in range(4 if fields[2] else 3):
                        next(rows, None)


def _integers(line: bytes) -> list[int]:
    """The first four fields, with 0 for any that is missing or no whole number."""
    fields = [*_FIELD.findall(line)[:4], b"", b"", b"", b""][:4]
    return [int(field) if re.fullmatch(rb"[+-]?\d{1,9}", field) else 0 for field in fields]
