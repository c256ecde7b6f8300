"""Words that messages and notes share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)

UPPER_BOUND = "a maximum flow is an upper bound"  # how the note on power and water begins
# Flags that are not just their keyword with dashes.

_FLAGS: dict[tuple[str, object], str] = {
    ("source", None): "-s",
    ("sink", None): "-t",
    ("k", None): "-k",
    ("directed", True): "--directed",
    ("directed", False): "--undirected",
}


@contextmanager
def speaking_of_flags() -> Iterator[None]:
    """Within this block, advice names the command line's flags instead of keywords."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def on_command_line() -> bool:
    return _ON_COMMAND_LINE.get()


def setting(keyword: str, value: object = None) -> str:
    """A setting as the reader of the message would type it. A value in capitals is a blank.

    >>> examples = [("unit", True), ("decimal", "comma"), ("default_capacity", "X")]
    >>> [setting(*example) for example in examples]
    ['unit=True', 'decimal="comma"', 'default_capacity=X']
    >>> with speaking_of_flags():
    ...     [setting(*example) for example in examples]
    ['--unit', '--decimal comma', '--default-capacity X']
    """
    if not on_command_line():
        is_text = isinstance(value, str) and value not in ("X", "N", "NAME", "FILE")
        return f'{keyword}="{value}"' if is_text else f"{keyword}={'' if value is None else value}"
    flag = _FLAGS.get((keyword, value)) or "--" + keyword.replace("_", "-")
    if value is None or isinstance(value, bool):
        return flag
    return f'{flag} "{value}"' if " " in str(value) else f"{flag} {value}"


def listed(words: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
