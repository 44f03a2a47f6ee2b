"""One line of the doctor's report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Probe:
    subject: str
    what: str
    state: Literal["ok", "warning", "failed", "skipped"]
    newest: str = ""
    detail: str = ""
