"""Zip archives, which xlsx and npz both are."""

import io
import zipfile

from fjsway._read.source import check_unpacked_size

from .request import Request


def members(request: Request) -> list[str] | None:
    """The names in the archive, or None if the file is no archive."""
    if not request.data.startswith(b"PK\x03\x04"):
        return None
    with zipfile.ZipFile(io.BytesIO(request.data)) as archive:
        listed = archive.infolist()
    check_unpacked_size(request.path, len(request.data), sum(m.file_size for m in listed))
    return [member.filename for member in listed]
