"""The tables of a run: for the terminal, and as Markdown, CSV and LaTeX."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from parsekit.trees.draw.labels import columns, printable

Row = Mapping[str, Any]

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_LATEX |= {mark: f"\\{mark}" for mark in "&%$#_{}"} | {mark: f"{{{mark}}}" for mark in "[*"}


class Table(NamedTuple):
    title: str
    note: str
    header: list[str]
    rows: list[list[str]]  # a name, and then figures


def _score(key: str, dependencies: bool | None = None) -> Callable[[Row], Any]:
    def find(row: Row) -> Any:
        applies = dependencies in (None, "las" in row["scores"])
        return row["scores"].get(key) if applies else None

    return find


def _compared(key: str) -> Callable[[Row], Any]:
    return lambda row: None if row["is_baseline"] else row["scores"].get("comparison", {}).get(key)


# A table has the columns for which one of its rows has a figure.
_COLUMNS: dict[str, tuple[Callable[[Row], Any], str]] = {
    "F1": (_score("f1", False), ".2f"),
    "Precision": (_score("precision", False), ".2f"),
    "Recall": (_score("recall", False), ".2f"),
    "UAS": (_score("uas"), ".2f"),
    "LAS": (_score("las"), ".2f"),
    "Exact": (_score("exact"), ".1f"),
    "Tagging": (_score("tagging"), ".2f"),
    "Disc. F1": (_score("disc_f1", False), ".1f"),
    "Non-proj. F1": (_score("disc_f1", True), ".1f"),
    "Function F1": (_score("function_f1"), ".1f"),
    "Oracle F1": (_score("oracle_f1"), ".2f"),
    "Certified": (lambda row: row["figures"].get("certificates"), ".1f"),
    "Parameters": (lambda row: row["figures"].get("parameters"), ".0f"),
    "Failed": (lambda row: row["scores"]["failed"] or None, "d"),
    "Gain": (_compared("difference"), "+.2f"),
    "p": (_compared("p_value"), ".4f"),
    "Sentences/s": (lambda row: row["speed"], ".0f"),
}


def score_table(title: str, rows: Sequence[Row]) -> Table:
    header, by_column = ["System"], [[printable(row["name"]) for row in rows]]
    for name, (find, form) in _COLUMNS.items():
        figures = list(map(find, rows))
        if any(figure is not None for figure in figures):
            header.append(name)
            by_column.append(["" if figure is None else format(figure, form) for figure in figures])
    counts = sorted({row["scores"]["sentences"] for row in rows})
    note = f"{' or '.join(f'{count:,}' for count in counts)} sentence{'s' * (counts != [1])}"
    if baselines := list(dict.fromkeys(row["baseline"] for row in rows if row["baseline"])):
        note += f"; gain and p against {' or '.join(map(printable, baselines))}"
    return Table(title, note, header, [list(cells) for cells in zip(*by_column, strict=True)])


def step_table(steps: Mapping[str, Row]) -> Table:
    def cells(name: str, step: Row) -> list[str]:
        times = [
            f"{step['timing'][key]:.1f}" for key in ("seconds", "cpu_seconds") if "timing" in step
        ]
        return [name, step["status"], *(times or ["", ""])]

    header = ["Step", "Status", "Seconds", "CPU seconds"]
    return Table("steps", "", header, [cells(*pair) for pair in steps.items()])


def tables_of(results: Row) -> list[Table]:
    """One for each eval step. A run that scores nothing lists its steps."""
    tables = [score_table(*pair) for pair in results["tables"].items()]
    return tables or [step_table(results["steps"])]


def _caption(table: Table) -> str:
    return f"{table.title} ({table.note})" if table.note else table.title


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[list[str]]:
    widths = [max(map(columns, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        first, *rest = (" " * (w - columns(cell)) for cell, w in zip(row, widths, strict=True))
        yield [row[0] + first, *map(str.__add__, rest, row[1:])]


def as_text(tables: Sequence[Table]) -> str:
    def spell(table: Table) -> str:
        lines = ("  ".join(cells).rstrip() for cells in _aligned([table.header, *table.rows]))
        return "\n".join([_caption(table), *lines, ""])

    return "\n".join(map(spell, tables))


def as_markdown(tables: Sequence[Table]) -> str:
    def escape(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", text)

    def spell(table: Table) -> str:
        header, *rows = _aligned([list(map(escape, row)) for row in (table.header, *table.rows)])
        rule = ["-" * len(header[0]), *("-" * (len(cell) - 1) + ":" for cell in header[1:])]
        lines = (f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))
        return "\n".join([f"## {escape(_caption(table))}", "", *lines, ""])

    return "\n".join(map(spell, tables))


def as_csv(tables: Sequence[Table]) -> str:
    """All tables as one. A name that a spreadsheet would run as a formula gets an apostrophe."""
    stream = io.StringIO()
    used = list(dict.fromkeys(name for table in tables for name in table.header))
    order = [name for name in used if name not in _COLUMNS] + [n for n in _COLUMNS if n in used]
    writer = csv.DictWriter(stream, ["Table", *order], lineterminator="\n")
    writer.writeheader()
    for table in tables:
        for name, *figures in table.rows:
            cells = ["'" * name.startswith(tuple("=+-@")) + name, *figures]
            writer.writerow({"Table": table.title, **dict(zip(table.header, cells, strict=True))})
    return stream.getvalue()


def as_latex(tables: Sequence[Table]) -> str:
    def escape(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    def spell(table: Table) -> str:
        cells = [list(map(escape, row)) for row in (table.header, *table.rows)]
        header, *rows = (f"  {' & '.join(row)} \\\\" for row in _aligned(cells))
        return "\n".join(
            [
                r"\begin{table}",
                r"\centering",
                rf"\begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}",
                *(r"  \toprule", header, r"  \midrule", *rows, r"  \bottomrule"),
                r"\end{tabular}",
                rf"\caption{{{escape(_caption(table))}}}",
                "\\end{table}\n",
            ]
        )

    return "\n".join(["% Needs \\usepackage{booktabs}.", *map(spell, tables)])
