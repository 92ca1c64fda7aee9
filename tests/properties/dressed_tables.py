"""A clean table of readings, and the habits in which sites and offices dress one."""

import datetime
import io
import random
import zipfile
from dataclasses import dataclass, field

from openpyxl import Workbook
from openpyxl.styles import PatternFill

DATE, EARLIER = datetime.date(2024, 3, 18), datetime.date(2024, 3, 11)


@dataclass
class Dressed:
    """Columns by role, each with its heading first. The habits change it in the order in which they are listed."""

    draw: random.Random
    x: list[float]
    millimetres: list[float]
    columns: dict[str, list] = field(default_factory=dict)
    above: list[list] = field(default_factory=list)
    below: list[list] = field(default_factory=list)
    rows: list[list] = field(default_factory=list)
    hidden: list[list] = field(default_factory=list)
    date: str | None = None
    workbook: set[str] = field(default_factory=set)

    def add_row(self, **cells):
        place = self.draw.randint(2, len(self.x))
        for role, column in self.columns.items():
            column.insert(place, cells.get(role, ""))

    def row_of(self, **cells):
        return [cells.get(role, "") for role in self.columns]


def clean(draw):
    start, step = draw.choice([-20, -7.5, 0, 12300]), draw.choice([2.5, 4, 5])
    x = [start + step * index for index in range(draw.randint(6, 12))]
    millimetres = [round(draw.uniform(0.1, 40), 1) for _ in x]
    return Dressed(draw, x, millimetres, {"x": ["x [m]", *x], "value": ["settlement [mm]", *millimetres]})


def wordy_headings(table):
    table.columns["x"][0] = table.draw.choice(["Offset (m)", "Distance from centreline (m)", "X/m"])
    table.columns["value"][0] = table.draw.choice(["Total settlement (mm)", "Settlement, S (mm)", "SETTLEMENT (MM)"])


def chinese_headings(table):
    table.columns["x"][0] = table.draw.choice(["距离(m)", "距中线距离（米）", "x（米）"])
    table.columns["value"][0] = table.draw.choice(["沉降(mm)", "累计沉降量（毫米）", "沉降值/mm"])


def power_of_ten(table):
    table.columns["value"][0] = table.draw.choice(["settlement [10⁻³ m]", "Settlement (×10^-3 m)"])


def sign_convention(table):
    remark, sign = table.draw.choice([("+ve down", 1), ("+ve up", -1), ("-ve down", -1), ("向下为正", 1)])
    heading, *cells = table.columns["value"]
    table.columns["value"] = [f"{heading} ({remark})", *(sign * cell for cell in cells)]


def chainages(table):
    table.x = [x + 12400 for x in table.x]
    prefix = table.draw.choice(["K", "DK", "CH ", ""])
    table.columns["x"] = ["Chainage (m)", *(f"{prefix}{x // 1000:.0f}+{x % 1000:05.1f}" for x in table.x)]


def point_names(table):
    names = [table.draw.choice([f"P{n}", f"#{n}", f"BM {n}"]) for n in range(1, len(table.x) + 1)]
    table.columns = {"point": ["Point", *names], **table.columns}


def notes_column(table):
    notes = ["", "road", '"', '"', "道路，裂缝", "kerb, north", "relevelled, twice\nok"]
    column = {"note": ["Note", *(table.draw.choice(notes) for _ in table.x)]}
    ring = {"ring": ["Ring", *(12 for _ in table.x)]}
    table.columns = table.draw.choice([table.columns | column, column | ring | table.columns])


def predicted_column(table):
    heading = table.draw.choice(["Predicted (mm)", "Predicted settlement (mm)", "Settlement rate (mm/d)"])
    table.columns["other"] = [heading, *(value / 2 for value in table.millimetres)]


def surveys_as_columns(table):
    heading, *cells = table.columns["value"]
    table.columns["value"][0], table.date = f"{heading} {DATE}", str(DATE)
    table.columns["earlier"] = [f"{heading} {EARLIER}", *(cell / 4 for cell in cells)]


def dash_for_a_blank(table):
    table.add_row(x=table.x[-1] + 1, value=table.draw.choice(["-", "—", "n/a", "/", "#N/A"]))


def no_data_marker(table):
    table.add_row(x=table.x[-1] + 2, value=table.draw.choice([-999, -9999, -999.9]))


def surveys_as_rows(table):
    if table.date is None:
        count, spelling = len(table.columns["x"]) - 1, table.draw.choice(["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y"])
        for role, (heading, *cells) in table.columns.items():
            earlier = [cell / 4 if role == "value" and isinstance(cell, float) else cell for cell in cells]
            table.columns[role] = [heading, *earlier, *cells]
        dates = [day.strftime(spelling) for day in (EARLIER, DATE) for _ in range(count)]
        table.columns, table.date = {"date": ["Date", *dates], **table.columns}, str(DATE)


def column_numbers(table):
    form = table.draw.choice([int, "({})".format])
    for number, column in enumerate(table.columns.values(), 1):
        column.insert(1, form(number))


def summary_rows(table):
    values = [value for value in table.columns["value"][1:] if isinstance(value, float) and abs(value) < 900]
    label = "point" if "point" in table.columns else "x"
    for name, value in (("Max", max(values)), ("Mean", round(sum(values) / len(values), 2))):
        table.below.append(table.row_of(**{label: name, "value": value}))


def hidden_row(table):
    table.hidden.append(table.row_of(x=table.x[0] + 0.5, value=90.0))
    table.workbook.add("plain")


def titles(table):
    table.above += table.draw.choice([[["Line 4, section 3"], []], [["Project:", "Metro"], ["Ring", 120], []]])


def notes_below(table):
    table.below += table.draw.choice(
        [
            [[], ["Notes:"], ["1. Levelled twice"], ["2. Datum is BM1"]],
            [[], ["Note: readings by level", "datum BM1"]],
            [["Surveyed:", "A.B.", "Checked: C.D."]],
            [[], ["", "测量：张", "复核：李"]],
            [[], ["Tunnel depth", 12]],
        ]
    )


def coloured_row(table):
    table.workbook.add("coloured")


def strict_workbook(table):
    table.workbook.add("strict")


def runs_across(table):
    if not table.hidden and not any(table.below):
        table.rows = [list(column) for column in table.columns.values()]


def block_beside(table):
    if not table.rows:
        beside = [("Depth", 12), ("Diameter", 6), ("Max", 25.4), ("Min", 0.4), ("Mean", 9.5), ("Total", 80.0)]
        rows = [list(row) for row in zip(*table.columns.values(), strict=True)]
        table.rows = [[*(beside[at] if at < len(beside) else ("", "")), "", *row] for at, row in enumerate(rows)]
        table.below = [["", "", "", *row] for row in table.below]
        table.hidden = [["", "", "", *row] for row in table.hidden]


HABITS = (
    *(wordy_headings, chinese_headings, power_of_ten, sign_convention, chainages, point_names, notes_column),
    *(predicted_column, surveys_as_columns, dash_for_a_blank, no_data_marker, surveys_as_rows, column_numbers),
    *(summary_rows, hidden_row, titles, notes_below, coloured_row, strict_workbook, runs_across, block_beside),
)


def save(table, path):
    """As a workbook, or as text with any separator, decimal mark and encoding."""
    body = table.rows or [list(row) for row in zip(*table.columns.values(), strict=True)]
    rows = [*table.above, *body, *table.hidden, *table.below]
    if table.workbook or table.draw.random() < 0.1:
        path.write_bytes(_workbook(table, rows))
        return
    separator = table.draw.choice(",,;\t")
    mark = "." if separator == "," else table.draw.choice(".,")

    def typed(cell):
        if not isinstance(cell, str):
            return f"{cell:g}".replace(".", mark) if abs(cell) < 1e4 else str(cell).replace(".", mark)
        return f'"{cell}"' if separator in cell or "\n" in cell else cell

    text = "".join(separator.join(map(typed, row)) + "\n" for row in rows)
    path.write_bytes(text.encode(table.draw.choice(["utf-8", "utf-8-sig", "utf-16"])))


def _workbook(table, rows):
    book, contents = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    for number, row in enumerate(rows, 1):
        book.active.row_dimensions[number].hidden = any(row is hidden for hidden in table.hidden)
    if "coloured" in table.workbook:
        book.active.cell(table.draw.randint(1, len(rows) + 1), 1024).fill = PatternFill("solid", fgColor="FFFF00")
    book.save(contents)
    if "strict" not in table.workbook:
        return contents.getvalue()
    strict = io.BytesIO()
    with zipfile.ZipFile(contents) as usual, zipfile.ZipFile(strict, "w") as archive:
        for name in usual.namelist():
            text = usual.read(name).decode()
            for part in ("spreadsheetml", "officeDocument"):
                text = text.replace(f"schemas.openxmlformats.org/{part}/2006", f"purl.oclc.org/ooxml/{part}")
            archive.writestr(name, text)
    return strict.getvalue()
