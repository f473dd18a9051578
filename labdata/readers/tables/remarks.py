"""What the reader has to say about a table, and what it must ask."""

from dataclasses import dataclass, field

from analysis.notes import Note, note


@dataclass(frozen=True)
class Remark:
    """`row` is the line of the file and `column` the heading, where the remark has them."""

    note: Note
    row: int | None = None
    column: str = ""

    def placed(self) -> Note:
        where = {"row": str(self.row), "column": self.column, "problem": self.note}
        if self.row and self.column:
            return note(self.note.code, "Row {row}, {column}: {problem}", **where)
        if self.row:
            return note(self.note.code, "Row {row}: {problem}", **where)
        return note(self.note.code, "Column “{column}”: {problem}", **where) if self.column else self.note


@dataclass(frozen=True)
class Choice:
    """`option` is the answer's name, and takes a key of `choices`."""

    option: str
    note: Note
    choices: dict[str, Note | str]


@dataclass
class Remarks:
    """A question must be answered, and an offer may be."""

    errors: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    questions: list[Choice] = field(default_factory=list)
    offers: list[Choice] = field(default_factory=list)
    # Whether the answer `set_aside` would clear some of the errors.
    can_set_aside: bool = False

    def refuse(self, note: Note, row: int | None = None, column: str = "") -> None:
        self.errors.append(Remark(note, row, column))

    def warn(self, note: Note, row: int | None = None, column: str = "") -> None:
        self.warnings.append(Remark(note, row, column))

    def ask(self, question: Choice) -> None:
        if all(asked.option != question.option for asked in self.questions):
            self.questions.append(question)
