"""The states that each link of an EPANET network can be in.

A link starts as its own row, [STATUS] and the controls of the first moment leave it. A pump's
pattern, the other controls and the rules can then put it in others.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from flowtype._formats.account import Account, Effect, Terms
from flowtype._formats.readers.water.sections import Sections
from flowtype._formats.record import quoted
from flowtype._formats.text.values import Notation, is_number
from flowtype._model.errors import InputError, LimitError

OPEN, CLOSED, ACTIVE = "OPEN", "CLOSED", "ACTIVE"
State = Any  # OPEN, CLOSED, or the setting at which a valve is active

_PUMP_KEYWORDS = Terms(used="spee* patt*", limiting="head* powe*")
_HOURS = {"SEC": 1 / 3600, "MIN": 1 / 60, "HOU": 1, "DAY": 24}
_MOST_RANGED = 5_000_000  # links that all the ranges under [STATUS] may cover


@dataclass
class Link:
    """`kind` is PIPE, CV, PUMP, or a valve's type. `stated` is its state before any control."""

    kind: str
    stated: State
    first: State = None  # if a control or a pattern overrules `stated` from the start
    later: list[State] = field(default_factory=list)

    def state(self, word: State) -> State:
        """To a pipe or a pump, a setting only says whether it is open."""
        if self.kind in ("PIPE", "PUMP") and not isinstance(word, str):
            return OPEN if word > 0 else CLOSED
        return word

    @property
    def states(self) -> list[State]:
        return [self.stated if self.first is None else self.first, *self.later]

    @property
    def is_closed(self) -> bool:
        return set(self.states) == {CLOSED}


class Operation:
    """Finds the links' states. `links` has them by id, as their own rows give them."""

    def __init__(
        self, file: Sections, links: dict[str, Link], notation: Notation, account: Account
    ) -> None:
        self._file, self._links, self._notation, self._account = file, links, notation, account

    def follow(self) -> None:
        self._pumps()
        self._statuses()
        duration = _hours((self._file.option("times", "DURA") or (0, []))[1])
        self._controls(math.inf if duration is None else duration)
        # EPANET first looks at its rules after the first moment.
        for line, words in self._actions() if duration != 0 else ():
            if words[-1].upper() != ACTIVE and (link := self._link(line, words[2])):
                self._allow(link, self._word(line, words[-1]), "[RULES]")

    def _word(self, line: int, text: str) -> State:
        if word := next(filter(text.upper().startswith, (OPEN, CLOSED)), None):
            return word
        if not is_number(text):
            raise InputError(
                f"line {line}: the status is {quoted(text.upper())}; use OPEN, CLOSED or a setting"
            )
        return self._notation.one(text.lstrip("-"), f"line {line}: the setting") * (
            -1 if text[0] == "-" else 1
        )

    def _link(self, line: int, name: str) -> Link | None:
        """None for a check valve, which nothing can open or close."""
        if name not in self._links:
            raise InputError(
                f"line {line}: there is no link {quoted(name)}; add it, or remove this row"
            )
        return None if self._links[name].kind == "CV" else self._links[name]

    def _allow(self, link: Link, word: State, cause: str) -> None:
        link.later.append(state := link.state(word))
        if state != OPEN:
            self._account.omit(f"the times at which {cause} close or set links", Effect.LIMITING)

    def _pumps(self) -> None:
        patterns = self._file.patterns()
        for line, (name, *words) in self._file.rows["pumps"]:
            pump, pairs = self._links[name], list(zip(words[2::2], words[3::2], strict=False))
            keywords = [key.upper() for key, _ in pairs if not is_number(key)]
            self._account.keywords(keywords, [_PUMP_KEYWORDS], "a pump's {}")
            for key, value in pairs:
                if key.upper().startswith("SPEE"):
                    pump.stated = pump.state(self._word(line, value))
                elif key.upper().startswith("PATT") and patterns.get(value):
                    speeds = [self._word(line, text) for text in patterns[value]]
                    pump.first = CLOSED  # the pattern sets the speed, whatever the status
                    for speed in {min(speeds), max(speeds)}:
                        self._allow(pump, speed, "[PATTERNS]")

    def _statuses(self) -> None:
        links, covered = list(self._links.values()), 0
        ranged = any(words[2:] for _, words in self._file.rows["status"])
        names = np.array(list(self._links) if ranged else [], object)
        leading = np.array([*map(_leading_number, names)])
        for line, words in self._file.rows["status"]:
            if len(words) < 2:
                raise InputError(
                    f"line {line}: the status is missing; use OPEN, CLOSED or a setting"
                )
            if len(words) == 2:
                chosen = [*filter(None, [self._link(line, words[0])])]
            else:  # a range: of numbers if both ends start with one, and else of texts
                low, high = map(_leading_number, words[:2])
                numeric = low > 0 and high > 0
                keys, ends = (leading, (low, high)) if numeric else (names, words[:2])
                chosen = [links[e] for e in np.flatnonzero((keys >= ends[0]) & (keys <= ends[1]))]
                if (covered := covered + len(chosen) + len(links) // 10) > _MOST_RANGED:
                    raise LimitError(f"line {line}: too many ranges; give each link one status")
            if words[-1].upper() != ACTIVE:
                word = self._word(line, words[-1])
                for link in chosen:
                    has_setting = link.kind not in ("PIPE", "GPV")
                    if link.kind != "CV" and (has_setting or isinstance(word, str)):
                        link.stated = link.state(word)

    def _controls(self, duration: float) -> None:
        """Each is `LINK id status`, then `AT TIME t`, `AT CLOCKTIME t` or `IF NODE ...`."""
        start = _hours((self._file.option("times", "STAR", "") or (0, []))[1]) or 0
        for line, words in self._file.rows["controls"]:
            if len(words) < 6:
                raise InputError(
                    f"line {line}: this control is cut short; write it as in "
                    "`LINK 12 OPEN AT TIME 5` or `LINK 12 CLOSED IF NODE 3 ABOVE 20`"
                )
            if words[-1].upper() == "DISABLED" or not (link := self._link(line, words[1])):
                continue
            word, when = self._word(line, words[2]), words[4].upper()
            hour = _hours(words[5:]) if when.startswith(("TIME", "CLOCK")) else None
            if hour is not None and when.startswith("CLOCK"):
                hour = (hour - start) % 24
            if hour == 0:
                link.first = link.state(word)
            elif hour is None or hour <= duration:
                self._allow(link, word, "[CONTROLS]")

    def _actions(self) -> Iterator[tuple[int, list[str]]]:
        """Those of the rules that are not disabled, such as `THEN PUMP 9 STATUS IS OPEN`."""
        actions: list[tuple[int, list[str]]] = []
        acting = False
        for line, words in self._file.rows["rules"]:
            first = words[0].upper()
            acting = first in ("THEN", "ELSE") or (acting and first == "AND")
            if acting and words[3:]:
                actions.append((line, words))
            elif first == "DISABLED":
                actions = []
            elif first == "RULE":
                yield from actions
                actions = []
        yield from actions


def _leading_number(name: str) -> int:
    """As C's `atol` reads it."""
    match = re.match(r"[+-]?[0-9]{1,18}", name)
    return int(match[0]) if match else 0


def _hours(words: list[str]) -> float | None:
    """Of a time such as `1.5`, `1:30`, `90 MIN` or `1:30 PM`."""
    try:
        parts = [float(part.replace(",", ".")) for part in words[0].split(":")[:3]]
    except (IndexError, ValueError):
        return None
    hours = sum(part / 60**place for place, part in enumerate(parts))
    unit = "".join(words[1:2]).upper()[:3]
    hours = (
        hours % 12 + 12 * (unit == "PM") if unit in ("AM", "PM") else hours * _HOURS.get(unit, 1)
    )
    return hours if math.isfinite(hours) else None
