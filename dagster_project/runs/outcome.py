"""How a run ended: kept for `underlying status`, and sent to the webhook."""

import json
import logging
import os
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Literal

from underlying.warehouse.home import Home, write_whole

if TYPE_CHECKING:
    from underlying.settings import Settings
    from underlying.warehouse.run import Plan

WEBHOOK_VARIABLE = "UNDERLYING_WEBHOOK_URL"
log = logging.getLogger("underlying")


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class Outcome:
    pipeline: str
    vintage: str | None
    status: Literal["published", "failed"]
    # A line for people; chat services show the field of this name.
    text: str
    warnings: list[str] = field(default_factory=list)
    ended_at: str = field(default_factory=_now)

    @classmethod
    def published(cls, pipeline: str, vintage: str, warnings: list[str], plan: "Plan") -> "Outcome":
        mark = " (SIMULATED data)" if any(s.is_simulated for s in plan.snapshots) else ""
        text = f"Published {pipeline} vintage {vintage}{mark}; warnings: {len(warnings)}."
        return cls(pipeline, vintage, "published", text, warnings)

    @classmethod
    def failed(cls, pipeline: str, vintage: str | None, error: Exception) -> "Outcome":
        return cls(pipeline, vintage, "failed", f"The {pipeline} run failed. {error}")


def last_outcomes(home: Home) -> dict[str, Outcome]:
    """Each pipeline's latest outcome."""
    if not home.last_run.exists():
        return {}
    return {name: Outcome(**kept) for name, kept in json.loads(home.last_run.read_bytes()).items()}


def announce(home: Home, settings: "Settings", outcome: Outcome) -> None:
    """Trouble here is logged, so that it never hides the outcome itself."""
    earlier = last_outcomes(home)
    try:
        outcomes = {**earlier, outcome.pipeline: outcome}
        kept = {name: asdict(one) for name, one in outcomes.items()}
        write_whole(home.last_run, json.dumps(kept, indent=1).encode())
    except OSError as error:
        log.warning("The run could not be recorded in %s: %s", home.last_run, error.strerror)
    # The schedule retries for days, and one message for each new failure is enough.
    before = earlier.get(outcome.pipeline)
    is_repeat = outcome.status == "failed" and before is not None and before.text == outcome.text
    address = os.environ.get(WEBHOOK_VARIABLE) or settings.automation.webhook_url
    if address and not is_repeat:
        _post(address, outcome)


def _post(address: str, outcome: Outcome) -> None:
    import httpx

    # The address is often the secret, so neither httpx's log nor its messages may show it.
    logging.getLogger("httpx").setLevel(logging.WARNING)
    try:
        reply = httpx.post(address, json=asdict(outcome), timeout=10)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        log.warning("The webhook could not be reached (%s).", type(error).__name__)
    else:
        if not reply.is_success:
            log.warning("The webhook answered with status %s.", reply.status_code)
