"""A table for a paper or a page. Whatever its cells hold stays text."""

import html
import re
from dataclasses import dataclass

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row these would be read as arguments of the line break before it.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}


@dataclass(frozen=True)
class TextTable:
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[int, ...] = ()  # the columns to align right

    def markdown(self) -> str:
        def line(cells: tuple[str, ...]) -> str:
            escaped = (
                re.sub(r"([\\`*_\[\]|$~])", r"\\\1", html.escape(_one_line(cell), quote=False)) for cell in cells
            )
            return f"| {' | '.join(escaped)} |\n"

        rule = "".join("| ---: " if index in self.numeric else "| --- " for index in range(len(self.headings)))
        return line(self.headings) + rule + "|\n" + "".join(map(line, self.rows))

    def latex(self) -> str:
        """A tabular that needs no package."""

        def line(cells: tuple[str, ...]) -> str:
            return " & ".join(_one_line(cell).translate(str.maketrans(_LATEX)) for cell in cells) + " \\\\\n"

        columns = "".join("r" if index in self.numeric else "l" for index in range(len(self.headings)))
        body = line(self.headings) + "\\hline\n" + "".join(map(line, self.rows))
        return f"\\begin{{tabular}}{{{columns}}}\n\\hline\n{body}\\hline\n\\end{{tabular}}\n"

    def html(self) -> str:
        def line(cells: tuple[str, ...], tag: str) -> str:
            sides = ("right" if index in self.numeric else "left" for index in range(len(cells)))
            parts = (
                f'<{tag} style="text-align: {side}">{html.escape(cell)}</{tag}>'
                for side, cell in zip(sides, cells, strict=True)
            )
            return f"<tr>{''.join(parts)}</tr>"

        body = "".join(line(row, "td") for row in self.rows)
        return f"<table><thead>{line(self.headings, 'th')}</thead><tbody>{body}</tbody></table>"

    def _repr_html_(self) -> str:
        return self.html()


def _one_line(cell: str) -> str:
    return " ".join(cell.split())
