"""The typer application, and how a function becomes one of its commands."""

import dataclasses
import functools
import gc
import inspect
import io
import sys
from collections.abc import Callable
from typing import Any

import typer

from flowtype import CheckError, FlowtypeError, InfeasibleError, UnboundedError, __version__
from flowtype.internal import speaking_of_flags

from .console import complain, nowhere
from .exhaustion import EXHAUSTED, is_exhaustion
from .options import option
from .outputs import guarding
from .parsing import PlainCommand, PlainGroup

CHECK_FAILED, BAD_INPUT, NO_MAXIMUM, INTERRUPTED, BROKEN_PIPE = 1, 2, 3, 130, 141

Command = Callable[..., None]

app = typer.Typer(
    name="flowtype",
    cls=PlainGroup,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def examples(*lines: str) -> str:
    """The end of a help page. The backspace keeps the lines from being wrapped."""
    return "\b\nExamples:\n" + "\n".join(f"  {line}" for line in lines)


def command(*usage: str, name: str | None = None) -> Callable[[Command], Command]:
    """Register a command, with examples for its help page.

    A parameter whose type is a dataclass stands for that class's fields, so that commands share
    groups of options. Those from `output_file` are guarded. The library's errors become a message
    and an exit status.
    """

    def register(function: Command) -> Command:
        parameters = inspect.signature(function).parameters.values()
        groups = {p.name: p.annotation for p in parameters if _is_group(p)}

        def call(given: dict[str, Any]) -> None:
            if not gc.isenabled():
                _spare_loaded_objects()
            outputs = {key: (given[key], kind) for key, kind in marked.items() if given[key]}
            for key, group in groups.items():
                given[key] = group(**{f.name: given.pop(f.name) for f in dataclasses.fields(group)})
            with guarding(outputs):
                function(**given)

        @functools.wraps(function)
        def run(**given: Any) -> None:
            if status := _exit_status(functools.partial(call, given)):
                raise typer.Exit(status)

        flat = [
            member.replace(kind=member.KEYWORD_ONLY)
            for p in parameters
            for member in (
                inspect.signature(p.annotation).parameters.values() if _is_group(p) else [p]
            )
        ]
        marked = {p.name: p.default.writes for p in flat if hasattr(p.default, "writes")}
        run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in flat}
        app.command(name, cls=PlainCommand, epilog=examples(*usage))(run)
        return function

    return register


def _is_group(parameter: inspect.Parameter) -> bool:
    return dataclasses.is_dataclass(parameter.annotation)


def _exit_status(job: Callable[[], None]) -> int:
    try:
        with speaking_of_flags():
            job()
        sys.stdout.flush()
    except FlowtypeError as error:
        complain(error)
        if isinstance(error, UnboundedError | InfeasibleError):
            return NO_MAXIMUM
        return CHECK_FAILED if isinstance(error, CheckError) else BAD_INPUT
    except KeyboardInterrupt:
        # If it came within an `exec`, as when a dataclass is made, Python would still die of it at
        # exit. Another `exec` makes it forget.
        exec("")
        return INTERRUPTED
    except Exception as error:
        if is_exhaustion(error):
            complain(EXHAUSTED)
            return BAD_INPUT
        if not isinstance(error, OSError):
            raise
        sys.stdout = nowhere()
        if isinstance(error, BrokenPipeError):
            return BROKEN_PIPE
        complain(f"cannot write the output: {error.strerror or error}")
        return BAD_INPUT
    return 0


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"flowtype {__version__}")
        raise typer.Exit


@app.callback(
    epilog=examples(
        "flowtype maxflow net.gml -s Tarnfoot -t Eastport --check",
        "flowtype whatif net.gml --top 5",
        "flowtype scenarios net.gml --failure-rate 0.02 --demand 100",
    )
)
def _root(
    version: bool = option(
        "--version", "Show the version.", False, callback=_show_version, is_eager=True
    ),
) -> None:
    """Exact maximum flow, failure analysis and modular network design.

    Exit status: 0 done, 1 a check failed, 2 bad input or usage, 3 unbounded or infeasible.
    """


def main() -> None:
    """Run the `flowtype` command."""
    sys.stdout, sys.stderr = sys.stdout or nowhere(), sys.stderr or nowhere()  # None if closed
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label may not exist in the console's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.disable()  # until the command starts, as typer has more to load
    try:
        sys.exit(_exit_status(lambda: app(prog_name="flowtype")))  # a help page is output too
    finally:
        _spare_loaded_objects()


def _spare_loaded_objects() -> None:
    """Searching the imported modules for garbage, now and at exit, takes a fifth of a short run."""
    gc.freeze()
    gc.enable()
