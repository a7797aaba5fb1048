"""A file's text, a block at a time: in UTF-8, and with accented letters composed."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path

from fjsway._base.limits import MAX_BYTES, MAX_LINE
from fjsway._base.run import current_run
from fjsway._base.tuning import tuning

from .source import Source

TOP_LINES = 1000
_TOP_BYTES = 1 << 20
_FIRST_MARK = re.compile("\ufeff(?<![^\r\n].)")  # of any line, since files get joined
_STACKED = re.compile(r"([^\w\0-\x7f]{64,})")  # more accents than any letter has
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}


class Text:
    """`declared` is the encoding that the file itself names. Its first bytes outrank that."""

    def __init__(self, source: Source, encoding: str | None, declared: str | None = None) -> None:
        head = source.head[:2048]
        marked = next((name for name, marks in _MARKS.items() if head.startswith(marks)), None)
        even, odd = head[0::2].count(0), head[1::2].count(0)
        wide = max(even, odd) > len(head) // 8 and ("utf-16-be" if even > odd else "utf-16-le")
        encoding = source.encoding or encoding or marked or wide or declared
        try:
            b" ".decode(encoding or "utf-8", "ignore")
        except LookupError:
            raise ValueError(f"{source.name}: unknown encoding {encoding!r}") from None
        codec = encoding and codecs.lookup(encoding).name
        self._encoding = f"{codec}-le" if codec in ("utf-16", "utf-32") and not marked else codec
        self._source = source
        self.notes: list[str] = []  # reading may add one

    def blocks(self, size: int = 0, longest: int = MAX_LINE) -> Iterator[tuple[bytes, float]]:
        """Whole lines, with any ending, and the share of the file that has then been read."""
        size, encoding = size or tuning.block_bytes, self._encoding and "utf-8"
        for number, (block, share) in enumerate(self._cut(size, longest)):
            fault, cause = block.find(b"\0"), "binary data, not text"
            if len(block) > longest and not _breaks(block[:longest]):
                fault, cause = 0, f"longer than the limit of {longest >> 20} MiB for a line"
            elif not block.isascii():
                # Windows-1252 is assumed for as long as nothing is a UTF-8 sequence.
                foreign = encoding != "utf-8" and block.decode("utf-8", "ignore").isascii()
                encoding = encoding or ("cp1252" if foreign else "utf-8")
                try:
                    text = block.decode(encoding if foreign or encoding == "utf-8" else "ascii")
                    block = composed(_FIRST_MARK.sub("", text)).encode()
                except UnicodeDecodeError as error:
                    fault = error.start
                    cause = f"not {self._encoding or encoding} text; name the file's `encoding`"
                if foreign:
                    self.notes[:] = [f"{Path(self._source.name).name} read as Windows-1252"]
            if fault >= 0:
                above = sum(_breaks(b) for b, _ in islice(self._cut(size, longest), number))
                line = above + _breaks(block[:fault]) + 1
                raise ValueError(f"{self._source.name}, line {line}: {cause}")
            current_run().report(share, 1)
            yield block, share

    def _cut(self, size: int, longest: int) -> Iterator[tuple[bytes, float]]:
        """A line that grows too long comes as it is, and is the last."""
        plain = self._encoding in (None, "utf-8")
        # What cannot be decoded goes on as bytes that are no UTF-8, and is then found by its line.
        decoder = codecs.getincrementaldecoder(self._encoding or "utf-8")("surrogateescape")
        pending: list[bytes] = []
        for block, share in self._source.blocks(size):
            try:
                block = block if plain else decoder.decode(block).encode("utf-8", "surrogatepass")
            except UnicodeError:
                block = b"\xff"
            cut = block.rfind(b"\n") + 1
            cut = block.rfind(b"\r", cut, -1) + 1 or cut  # at the very end, an LF may yet follow
            if cut:
                yield b"".join([*pending, memoryview(block)[:cut]]), share
                pending = []
            pending.append(block[cut:])
            if len(pending) * size > longest and sum(map(len, pending)) > longest:
                break
        unfinished = b"\xff" if decoder.getstate()[0] else b""
        yield b"".join(pending).removesuffix(b"\x1a") + unfinished, 1

    def lines(self) -> Iterator[str]:
        for block, _ in self.blocks():
            yield from with_newlines(block.decode()).removesuffix("\n").split("\n") if block else ()

    @cached_property
    def top(self) -> list[str]:
        """The first whole lines: a thousand, or fewer if they are long."""
        text = ""
        for block, _ in self.blocks(_TOP_BYTES // 16):
            text += with_newlines(block.decode())
            if len(text) > _TOP_BYTES or text.count("\n") > TOP_LINES:
                break
        return text.split("\n", TOP_LINES)[:TOP_LINES]

    def has_more_lines(self, most: int) -> bool:
        return any((most := most - _breaks(block)) < 0 for block, _ in self.blocks())

    def whole(self) -> str:
        """For a format that has no use for lines."""
        return "".join(with_newlines(block.decode()) for block, _ in self.blocks(longest=MAX_BYTES))


def composed(text: str) -> str:
    """Systems differ in how they compose an accented letter. Sorting a stack of accents takes
    quadratic time, so those stay as they are."""
    if unicodedata.is_normalized("NFC", text):
        return text
    pieces = _STACKED.split(text)
    pieces[::2] = [unicodedata.normalize("NFC", piece) for piece in pieces[::2]]
    return "".join(pieces)


def with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _breaks(block: bytes) -> int:
    return block.count(b"\n") + (b"\r" in block and block.count(b"\r") - block.count(b"\r\n"))
