"""The sections of an EPANET file, and what each means for a maximum flow.

The sections and keywords are those that `input2.c` and `input3.c` accept in EPANET 2.0 to 2.3.
"""

import io
import re
from collections import defaultdict
from collections.abc import Sequence

from flowtype._formats.account import Account, Terms
from flowtype._formats.record import Table
from flowtype._formats.text.delimited import Row

# EPANET tells a section or a keyword by its first letters.
_SECTIONS = Terms(
    used="junctions reservoirs tanks pipes pumps valves demands status controls rules patterns "
    "options times coordinates vertices tags backdrop end",
    inert="title labels report energy quality sources reactions mixing roughness curves",
    limiting="emitters leakage",
)
_KEYWORDS = {
    "options": Terms(
        used="unit* dema* patt*",
        inert="pres* head* hydr* qual* map veri* unba* back* emit* visc* diff* spec* tria* accu* "
        "flowc* mini* requ* req toler* segm* htol qtol rqtol check* maxc* damp* prec*",
    ),
    "times": Terms(used="dura* star*", inert="hydr* qual* rule* mini* patt* repo* stat*"),
}
_COLUMNS = {
    "junctions": "id elevation demand pattern",
    "reservoirs": "id head pattern",
    "tanks": "id elevation level min_level max_level diameter",
    "pipes": "id node1 node2 length diameter roughness minor_loss status",
    "pumps": "id node1 node2",
    "valves": "id node1 node2 diameter type setting minor_loss",
    "demands": "id demand pattern",
}
_NAMES = " ".join([_SECTIONS.used, _SECTIONS.inert, _SECTIONS.limiting]).split()
_BY_START = {f"{name}]"[:4]: name for name in _NAMES}
_WORD = re.compile(r'"([^"]*)"|(\S+)')


class Sections:
    """`rows` has the words of each line, by the name of its section in lower case."""

    def __init__(self, data: bytes) -> None:
        self.rows: dict[str, list[Row]] = defaultdict(list)
        section = None
        for line, raw in enumerate(io.BytesIO(data), 1):
            text = raw.partition(b";")[0].decode().strip()
            if text.startswith("["):
                title = "".join(text[1:].split()).lower()
                section = _BY_START.get(title[:4], title.partition("]")[0])
                if section == "end":
                    break
            elif section and text:
                words = [*map("".join, _WORD.findall(text))] if '"' in text else text.split()
                self.rows[section].append((line, words))

    def table(self, section: str, rows: Sequence[Row] | None = None) -> Table:
        rows = self.rows[section] if rows is None else rows
        cells, lines = [words for _, words in rows], [line for line, _ in rows]
        if section == "pipes":  # the status may stand in the place of the minor loss
            cells = [[*w[:6], "", w[6]] if w[6:] and w[6].isalpha() else w for w in cells]
        return Table.of_rows(_COLUMNS[section].split(), cells, lines)

    def option(self, section: str, *keys: str) -> Row | None:
        """The last row that starts with these words, without them."""
        found = None
        for line, words in self.rows[section]:
            if len(words) > len(keys) and all(map(str.startswith, map(str.upper, words), keys)):
                found = line, words[len(keys) :]
        return found

    def patterns(self) -> dict[str, list[str]]:
        """Each pattern's factors, which may take several lines."""
        found: dict[str, list[str]] = {}
        for _, (name, *factors) in self.rows["patterns"]:
            found.setdefault(name, []).extend(factors)
        return found

    def account_for(self, account: Account) -> None:
        filled = [name.upper() for name, rows in self.rows.items() if rows]
        account.tables(filled, _SECTIONS, "[{}]")
        for section, terms in _KEYWORDS.items():
            keywords = (words[0] for _, words in self.rows[section])
            account.keywords(keywords, [terms], f"{{}} under [{section.upper()}]")
