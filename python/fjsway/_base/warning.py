"""The warning about doubtful input."""

import sys
import warnings
from pathlib import Path


class InputWarning(UserWarning):
    """The input was read, but perhaps not as it was meant."""


def warn(message: str) -> None:
    """Issue an InputWarning at the user's own line."""
    package = str(Path(__file__).parent.parent)
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
