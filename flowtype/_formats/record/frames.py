"""Tables from Python's values and from data frames, as the text that they would be saved as."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from flowtype._formats.record.cells import Cells
from flowtype._formats.record.table import Table
from flowtype._model.errors import InputError

_GAPS = ("nan", "None", "<NA>", "NaT")  # as values that are not text print themselves


def table_of(title: str, labels: Any, columns: Mapping[str, Any], comma: bool = False) -> Table:
    """Errors name a row by its label. With `comma`, that is the decimal mark of the numbers."""
    cells = {name: _cells(values, comma) for name, values in columns.items()}
    return Table(len(labels), partial(_row, title, labels)).with_columns(cells)


def frame_table(title: str, frame: Any, index: str = "", comma: bool = False) -> Table:
    """An index that has a name is a column, as OSMnx keeps `u` and `v` there. `index` names any."""
    if not hasattr(frame, "columns"):
        raise InputError(f"{title} must be a data frame, not {type(frame).__name__}")
    if len(set(map(str, frame.columns))) < len(frame.columns):
        raise InputError(f"{title} has two columns of one name; keep one")
    labels: Any = getattr(frame, "index", range(len(frame)))
    levels = [name for name in getattr(labels, "names", ()) if name is not None]
    columns = {str(name): labels.get_level_values(name) for name in levels}
    columns |= {str(name): frame[name] for name in frame.columns}
    return table_of(title, labels, columns | ({index: labels} if index else {}), comma)


def _row(title: str, labels: Any, row: int) -> str:
    return f"row {labels[row]} of {title}"


def _cells(values: Any, comma: bool) -> Cells:
    if getattr(values, "dtype", None) in ("float16", "float32"):  # whose 0.1 must stay 0.1
        values = np.asarray(values)
    texts = []
    for value in values:
        text = str(value)
        if not isinstance(value, str):
            text = "" if text in _GAPS else text.replace(".", ",") if comma else text
        texts.append(text.strip())
    return Cells.of(texts)
