"""Sizes beyond which an input is refused. The largest real file is 1 MB, the largest reply 14."""

from pathlib import Path

from underlying.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 300 * MEGABYTE
MAX_REPLY_BYTES = 100 * MEGABYTE
MAX_CELLS = 20_000_000
MAX_COLUMNS = 16_384
MAX_TABLES = 100


class TooLarge(InputError):
    """No release is this large, so in a folder such a file is skipped."""


def check_limit(amount: int, limit: int, name: str, what: str) -> None:
    if amount > limit:
        raise TooLarge(
            f"{name} has {amount:,} {what}; the limit is {limit:,}. "
            "Remove the sheets, rows and columns that are not needed, or download it again."
        )


def read_file(path: Path) -> bytes:
    """Read a file's bytes, and refuse one that is too large before it is read.

    Parameters
    ----------
    path : pathlib.Path
        The file.

    Returns
    -------
    bytes
        Its content.

    Examples
    --------
    >>> _ = Path("oil.csv").write_text("date,oil")
    >>> underlying.sources.read_file(Path("oil.csv"))
    b'date,oil'
    """
    try:
        check_limit(path.stat().st_size, MAX_FILE_BYTES, path.name, "bytes")
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Check its path and permissions."
        ) from error
