"""The reader advises the options of `read_network`. Other calls share it, and have fewer."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from fjsway._read.notes import announced, brief_errors

ALL = r"[a-z_]+"
OF_FILES = "id|opinion|header|node_header|label"


def without_advice(text: str, options: str = ALL) -> str:
    """Without the brackets and clauses that name one of the options, which are a pattern."""
    named = rf"(?<![\w'/])(?:{options})=|`(?:{options})`"
    first, *clauses = re.split(r"(?=[;.] )", re.sub(rf" \([^()]*(?:{named})[^()]*\)", "", text))
    return first + "".join(clause for clause in clauses if not re.search(named, clause))


def announced_without(notes: list[str], options: str) -> list[str]:
    """`announced`, for a call that lacks these options."""
    return announced(type(note)(without_advice(note, options)) for note in notes)


@contextmanager
def lacking(options: str = ALL, instead: str = "") -> Iterator[None]:
    """An error in here loses its advice on these options, and then ends in `instead`."""
    try:
        with brief_errors():
            yield
    except ValueError as error:
        if (message := without_advice(str(error), options)) != str(error):
            error.args = (message + instead,)
        raise
