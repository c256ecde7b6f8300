"""`flowtype typing`, and the commands that check a design from saved typings alone."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flowtype import CheckError, InfeasibleError, InputError, Typing, principal_typing
from flowtype.internal import read_number, readable

from ..app import command
from ..console import note, progress, say
from ..options import AS_JSON, THREADS, NetworkFile, argument, flag, option
from ..outputs import output_file
from ..problem import METHOD

SAVED_TYPING = argument("TYPING", "A saved typing; - for standard input.")


@dataclass
class Output:
    """What becomes of a typing that a command makes."""

    save: Path | None = output_file("--save", "json", "Write it to a .json file instead.")
    everything: bool = flag("--all", "Print every subset, however many.")
    as_json: bool = AS_JSON

    def give(self, typing: Typing, *footer: str) -> None:
        if self.save:
            typing.save(self.save)
        if self.as_json:
            typing.save(sys.stdout)
        elif self.save:
            say(f"Saved {self.save}: {repr(typing).removeprefix('<Typing: ')[:-1]}.")
        else:
            for line in typing.lines(self.everything):
                say(line)
            inflow = typing[list(typing.inputs)]
            least, greatest = (readable(end, typing.rounded) for end in inflow)
            for line in (f"It carries from {least} to {greatest} in all.", *footer):
                say(line)


@command(
    "flowtype typing net.gml -i Highmere -o Eastport -o Southfield",
    "flowtype typing components/works.gml --save works.json",
    name="typing",
)
def type_network(
    file: NetworkFile,
    output: Output,
    inputs: list[str] | None = option(
        "-i --input NAME", "Where flow may enter. Repeat for several."
    ),
    outputs: list[str] | None = option("-o --output NAME", "Where it may leave."),
    method: str = METHOD,
    threads: int | None = THREADS,
) -> None:
    """Find what a component can carry at its ports.

    For each subset of the ports, this is the least and the most inflow minus outflow. Without -i
    and -o, the ports are the file's sources and sinks, or else the vertices with no edge in and
    those with no edge out.
    """
    network = file.read()
    with progress("subsets") as draw:
        typing = principal_typing(network, inputs or None, outputs or None, method.lower(), draw)
    note(typing.notes)
    output.give(typing, f"Typed by the method {typing.method}.")


@command(
    "flowtype connect intake.json works.json --link raw1=feed1 --link raw2=feed2 --save both.json",
    "flowtype connect works.json works.json --link west=feed1 --prefix second_",
    "flowtype connect works.json --link east=feed1",
    "flowtype connect intake.json --close raw2 --rename raw1=out",
)
def connect(
    output: Output,
    first: str = SAVED_TYPING,
    second: str | None = argument("OTHER", "Another.", None),
    link: list[str] | None = option("-l --link A=B", "Splice TYPING's port A to OTHER's port B."),
    prefix: str = option("--prefix TEXT", "Put this before OTHER's remaining ports.", ""),
    close: list[str] | None = option("--close PORT", "Then close this port."),
    rename: list[str] | None = option("--rename OLD=NEW", "Then rename this port."),
) -> None:
    """Connect two saved typings, or one with itself.

    Exit status 1 means that the parts cannot work together. Repeat --link, --close and --rename
    for several.
    """
    typing = _load(first)
    other = typing if second is None else _load(second)
    links = {port: _port(other, text) for port, text in _pairs(typing, link, "--link", "A=B")}
    if prefix:
        if other is typing:
            raise InputError("--prefix is for the ports of a second typing; use --rename")
        staying = set(other.inputs + other.outputs) - set(links.values())
        other = other.rename({port: f"{prefix}{port}" for port in staying})
    try:
        typing = typing.connect(other, links)
        typing = typing.close(*(_port(typing, text) for text in close or ()))
    except InfeasibleError as error:
        raise CheckError(str(error)) from error
    output.give(typing.rename(dict(_pairs(typing, rename, "--rename", "OLD=NEW"))))


@command("flowtype covers works_crossed.json works.json")
def covers(
    new: str = argument("NEW", "The replacement's saved typing."),
    old: str = argument("OLD", "That of the part to replace."),
) -> None:
    """Check that one component can replace another.

    Exit status 1 means that it cannot, and the message gives flows that only OLD admits.
    """
    replacement, original = _load(new), _load(old)
    if witness := replacement.witness(original):
        used = ((name, flow) for name, flow in witness.flows.items() if flow)
        flows = ", ".join(f"{name}={readable(flow)}" for name, flow in used) or "no flow at all"
        raise CheckError(f"{new} cannot replace {old}, which admits {flows}: {witness}")
    say(f"{new} can replace {old}.")


@command("flowtype admits works.json feed1=40 feed2=20 west=40 east=20")
def admits(
    file: str = SAVED_TYPING,
    flows: list[str] | None = argument("PORT=FLOW", "Ports left out carry 0.", None),
) -> None:
    """Check that a component can carry given flows.

    Exit status 1 means that it cannot, and the message gives the interval that they miss.
    """
    typing = _load(file)
    amounts = {port: read_number(text) for port, text in _pairs(typing, flows, "a flow", "PORT=5")}
    if violation := typing.violation(amounts):
        raise CheckError(f"{file} does not admit these flows: {violation}")
    say(f"{file} admits these flows.")


def _load(file: str) -> Typing:
    typing = Typing.load(file)
    note(typing.notes)
    return typing


def _port(typing: Typing, text: str) -> Any:
    """A port that Python named by a number is typed as text too. Unknown ones are left to fail."""
    names = typing.inputs + typing.outputs
    return text if text in names else {str(name): name for name in names}.get(text.strip(), text)


def _pairs(
    typing: Typing, given: list[str] | None, noun: str, form: str
) -> Iterator[tuple[Any, str]]:
    """Each PORT=TEXT. A port's name may itself hold an equals sign."""
    names, seen = typing.inputs + typing.outputs, set()
    for pair in given or ():
        splits = [(_port(typing, pair[:i]), pair[i + 1 :]) for i, c in enumerate(pair) if c == "="]
        port, text = next((s for s in splits if s[0] in names), splits[0] if splits else ("", ""))
        if not text.strip():
            raise InputError(f"{noun} takes the form {form}, not {pair!r}")
        if port in seen:
            raise InputError(f"{port} is given twice; keep one")
        seen.add(port)
        yield port, text.strip()
