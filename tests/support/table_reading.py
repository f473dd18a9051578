"""The table reader without a database."""

from labdata.readers.tables.lexicon.specimens import SPECIMENS
from labdata.readers.tables.remarks import Remarks
from labdata.readers.tables.sheets import read_sheets
from labdata.readers.tables.structure.layout import find_layout
from labdata.readers.tables.table import Answers, read_table


class Read:
    """In a text, `|` parts the cells."""

    def __init__(self, content, **answers):
        content = content.replace("|", "\t").encode() if isinstance(content, str) else content
        self.remarks = Remarks()
        layout = find_layout(read_sheets(content)[0], SPECIMENS, self.remarks)
        self.table = read_table(layout, SPECIMENS, Answers(**answers), self.remarks)
        self.rows, self.columns = self.table.rows(), {column.heading: column for column in self.table.columns}
        self.warnings = " ".join(str(remark.placed()) for remark in self.remarks.warnings)

    def values(self, key):
        return [row.get(key) for row in self.rows]

    @property
    def meanings(self):
        """A key, `?key` for a proposal, `-` for an own column and `x` for one that is left out."""

        def meaning(column):
            if found := column.known or column.proposed:
                return "?" * (not column.known) + found.key + (f":{found.unit}" if found.factor != 1 else "")
            return "-" if column.use == "own" else "x"

        return " ".join(map(meaning, self.table.columns))
