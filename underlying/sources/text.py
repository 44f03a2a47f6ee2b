"""Bytes to text, and text to a form in which labels can be compared."""

import codecs
import re
import unicodedata
from functools import lru_cache

from underlying.errors import InputError, UnrecognisedFile

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1254", "cp857", "mac_turkish")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# The last three are ı, ş and ğ in a Windows-1254 file that was opened as Western European.
_TURKISH = str.maketrans("ıýþðÝÞÐ", "iisgisg")


def decode_text(content: bytes, name: str) -> str:
    """Decode by the byte-order mark, else as UTF-16, UTF-8 or a Turkish code page."""
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding and content.startswith(tuple(mark for mark, _ in _MARKS)):
            raise InputError(
                f"{name} is marked as {encoding} but is damaged at byte {error.start:,}. "
                "Save or download it again."
            ) from error
        text = _decode_legacy(content)
    text = text.rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, 4096):
        raise UnrecognisedFile(f"{name} is neither a workbook nor a text file.")
    return text.replace("\ufeff", "")


def _decode_legacy(content: bytes) -> str:
    as_utf8 = content.decode("utf-8", errors="surrogateescape")
    stray = len(_STRAY_BYTE.findall(as_utf8))
    if len(content) - len(as_utf8) > stray:  # UTF-8 with a few bytes pasted in from elsewhere.
        return _STRAY_BYTE.sub(
            lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1254", errors="replace"), as_utf8
        )
    # Excel's "CSV (MS-DOS)" and "CSV (Macintosh)" show by yielding far more Turkish letters.
    windows, *others = (content.decode(page, errors="replace") for page in _CODE_PAGES)
    other = max(others, key=_turkish_letters)
    return other if _turkish_letters(other) > 2 * _turkish_letters(windows) else windows


def _turkish_letters(text: str) -> int:
    """Those inside words, where another code page would have no quote or dash."""
    return len(re.findall(r"[çğıöşüÇĞİÖŞÜ](?<=[^\W\d].)(?=[^\W\d])", text))


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return None


def fold(cell: object) -> str:
    """Lower-case words without accents or punctuation: `İŞLENMİŞ Gıda` is `islenmis gida`."""
    return _fold(str(cell))


@lru_cache(maxsize=8192)
def _fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.translate(_TURKISH))
    plain = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[a-z0-9]+", plain.lower()))
