"""The economy that a vintage is built for, and what does not apply to it."""

import pandas as pd

from assets.definition import asset
from expectations.audit import suite_of
from underlying.economy.description import Feature
from underlying.economy.reasons import REASONS
from underlying.measures.names import DECLARED
from underlying.warehouse import vintage
from underlying.warehouse.catalogue import tables
from underlying.warehouse.run import Run


def _needs() -> dict[tuple[str, str], Feature | None]:
    needs = {("measure", name): measure.needs for name, measure in DECLARED.items()}
    for suite in map(suite_of, tables()):
        if suite.table.startswith("mart."):
            needs["table", suite.table] = suite.needs
        if not suite.needs:
            needs |= {("gate", rule.name): rule.needs for rule in suite.rules if rule.needs}
    return needs


@asset("staging.economy", "mart.left_out", reads=["raw.releases"], group="basket")
def economy(run: Run) -> dict[str, pd.DataFrame]:
    """The description that the settings give, kept so that the vintage can be shown as it was."""
    own = vintage.economy(run)
    rows = [(*key, *REASONS[need]) for key, need in _needs().items() if need and not own.has(need)]
    return {
        "staging.economy": pd.DataFrame([{"name": own.name, "fields": own.model_dump_json()}]),
        "mart.left_out": pd.DataFrame(rows, columns=["kind", "name", "reason", "reason_tr"]),
    }
