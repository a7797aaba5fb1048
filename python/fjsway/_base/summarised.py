"""What the objects that public functions return have in common."""

from abc import abstractmethod

from .html import paragraphs
from .pickles import Versioned


class Summarised(Versioned):
    """It prints as its summary, in a notebook too."""

    @abstractmethod
    def summary(self) -> str: ...

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return paragraphs(self.summary())
