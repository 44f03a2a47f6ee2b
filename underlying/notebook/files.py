"""From files to results in one call, with no home to look after."""

import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

from underlying.errors import InputError, UnderlyingError
from underlying.notebook.reader import Reader, Scratch
from underlying.notebook.results import Published
from underlying.settings import load_settings
from underlying.sources.limits import read_file
from underlying.sources.text import decode_text
from underlying.warehouse.home import Home

# Without -P a user's own assets.py in the working folder would be taken for the product's.
_COMMAND = (sys.executable, "-P", "-m", "dagster_project")
_PRODUCT = Path(__file__).resolve().parents[2]
_WEBHOOK = re.compile(r"^\s*(automation\.)?webhook_url\s*=.*$", re.MULTILINE)
# The command's word on how far it has come, which is no warning.
_PROGRESS = re.compile(r"Step \d+ of \d+: |\d{4}-\d\d is published\. ")


class CheckWarning(UserWarning):
    """A check that warned, or a file that was passed over, in `from_files`.

    Examples
    --------
    >>> import warnings
    >>> warnings.simplefilter("error", underlying.notebook.CheckWarning)  # Stop at any doubt.
    """


class _PassingHome(Reader):
    def __init__(self) -> None:
        self._scratch = Scratch()
        super().__init__(Home(self._scratch.path))


def from_files(
    *paths: str | Path, vintage: str | None = None, settings: str | Path | None = None
) -> Published:
    """Compute every measure from TurkStat's files, without a home.

    This is `underlying refresh --from` in a temporary folder, so the numbers and the checks are
    the same, and it takes as long. The folder is deleted with the result.

    Parameters
    ----------
    *paths : str or pathlib.Path
        Files, or folders of them: the indices by expenditure group and, if you have them, the
        weights and the special aggregates.
    vintage : str, optional
        The last month to use, as YYYY-MM. The default is the newest in the files.
    settings : str or pathlib.Path, optional
        A `settings.toml`, which may describe another economy's basket.

    Returns
    -------
    Published
        Its `measures()` is a frame of months by measures, in percent a month.

    Raises
    ------
    UnderlyingError
        If a file cannot be read or a blocking check fails. The message says what to do.

    Warns
    -----
    CheckWarning
        For each check that warns, and each note on the files.

    Examples
    --------
    >>> measures = underlying.from_files("downloads").measures()
    >>> "DFM" in measures
    True
    """
    if not paths:
        raise InputError("Name at least one file or folder to read.")
    if vintage is not None and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", str(vintage)):
        raise InputError(f"{vintage!r} is not a month. Write it as YYYY-MM, like 2025-09.")
    reader = _PassingHome()
    if settings:
        _copy_settings(Path(settings).expanduser(), reader.home)
    options = [f"--from={Path(path).expanduser().absolute()}" for path in paths]
    options += [f"--vintage={vintage}"] if vintage else []
    notes = _refresh(reader.home, options)
    results = Published(reader)
    checks = results.checks()
    for text in [*notes, *checks["detail"][~checks["passed"]]]:
        warnings.warn(text, CheckWarning, stacklevel=2)
    return results


def _copy_settings(path: Path, home: Home) -> None:
    """Without the webhook, since nothing is being published."""
    text = decode_text(read_file(path), str(path))
    load_settings(path)
    home.settings_file.write_text(_WEBHOOK.sub("", text), "utf-8")
    if load_settings(home.settings_file).automation.webhook_url:
        raise InputError(f"{path} names a webhook, which this run must not call. Leave it out.")


def _refresh(home: Home, options: list[str]) -> list[str]:
    """Run the command, and give its notes. Dagster and Java stay out of the caller's process."""
    search = os.pathsep.join(filter(None, [str(_PRODUCT), os.environ.get("PYTHONPATH")]))
    plain = {"PYTHONIOENCODING": "utf-8", "TTY_COMPATIBLE": "0", "UNDERLYING_WEBHOOK_URL": ""}
    done = subprocess.run(
        [*_COMMAND, "refresh", f"--home={home.root}", *options],
        env=os.environ | plain | {"PYTHONPATH": search},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    lines = done.stderr.splitlines()
    notes = [line for line in lines if line.strip() and not _PROGRESS.match(line)]
    if done.returncode:
        reason = "\n".join(notes) or f"The run was stopped, with status {done.returncode}."
        raise UnderlyingError(reason.removeprefix("Error: "))
    return notes
