"""Small pieces of HTML. All text is escaped here."""

from collections.abc import Sequence
from html import escape


def tag(name: str, text: object) -> str:
    return f"<{name}>{escape(str(text))}</{name}>"


def paragraphs(text: str) -> str:
    return "".join(tag("p", line) for line in text.splitlines())


def table(header: Sequence[object], *rows: Sequence[object]) -> str:
    head = "".join(tag("th", cell) for cell in header)
    body = "".join(f"<tr>{''.join(tag('td', cell) for cell in row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
