"""The user's say in what a file means."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from flowtype._model.errors import InputError
from flowtype._model.wording import setting

Amount = int | float | Decimal | Fraction | str
Columns = str | Sequence[str | int]
# "COLUMN=VALUE", a list of those, or a mapping from a column to a value or a list of values.
Conditions = str | Sequence[str] | Mapping[str, object]

# A format whose parser does not take one of these refuses it.
FOR_PARSERS = ("columns", "sheet", "ends", "velocity", "snapshot", "layer", "join", "snap")


@dataclass(frozen=True)
class Options:
    """The keywords of `read`, which describes them."""

    capacity: str | None = None
    unit: bool = False
    default_capacity: Amount | None = None
    node_capacity: str | None = None
    directed: bool | None = None
    two_way: Conditions | None = None
    only: Conditions | None = None
    through_zones: bool = False
    columns: Columns | None = None
    sheet: str | None = None
    ends: str | None = None
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    nodes: object = None
    supplies: str | None = None
    demands: str | None = None
    demand_scale: Amount | None = None
    velocity: Amount | None = None
    snapshot: object = None
    layer: str | None = None
    join: str | None = None
    snap: Amount | None = None

    def __post_init__(self) -> None:
        for name in ("capacity", "node_capacity", "supplies", "demands"):
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{name} is the name of an attribute, not {value!r}")
        if self.unit and (self.capacity is not None or self.default_capacity is not None):
            raise InputError(
                f"{setting('unit', True)} sets every capacity; "
                f"leave out {setting('capacity')} and {setting('default_capacity')}"
            )
        if self.directed not in (None, True, False):
            raise InputError(f"directed is True, False or None, not {self.directed!r}")
        if self.conditions("two_way") and self.directed is not None:
            raise InputError(
                f"{setting('two_way')} gives every edge its direction; "
                f"leave out {setting('directed', bool(self.directed))}"
            )

    @property
    def has_commas(self) -> bool:
        return self.decimal in ("comma", ",")

    def conditions(self, keyword: str) -> dict[str, list[str]]:
        """For each column that `two_way` or `only` names, its values."""
        given = getattr(self, keyword)
        if isinstance(given, Mapping):
            return {str(column): _texts(values) for column, values in given.items()}
        found: dict[str, list[str]] = {}
        for text in [] if given is None else _texts(given):
            column, equals, value = text.partition("=")
            if not (equals and column.strip()):
                raise InputError(f"expected {setting(keyword, 'COLUMN=VALUE')}, not {text!r}")
            found.setdefault(column.strip(), []).append(value.strip())
        return found


def _texts(values: object) -> list[str]:
    items = values if isinstance(values, list | tuple | set | frozenset) else [values]
    return [str(item).strip() for item in items]
