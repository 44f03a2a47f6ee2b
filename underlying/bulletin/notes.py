"""What a reader should know of a vintage, though nothing needs doing."""

from collections.abc import Iterator

import pandas as pd

from underlying.basket.levels import RECENT_EVENT_MONTHS
from underlying.bulletin.sections.words import item_names
from underlying.bulletin.study import Results
from underlying.language import Language


def notes(results: Results, say: Language) -> Iterator[str]:
    month = pd.Timestamp(results.vintage)
    if "recovered" in set(results.read("mart.weights", year=month.year)["origin"]):
        yield say(
            f"The published weights of {month.year} are not loaded, so they were recovered from "
            "the indices.",
            f"Yayımlanan {month.year} ağırlıkları yüklenmediği için endekslerden türetildi.",
        )
    for row in results.read("mart.left_out", kind="measure").itertuples():
        yield say(
            f"{row.name} is left out. {row.reason}", f"{row.name} hesaplanmaz. {row.reason_tr}"
        )
    spans = results.store.query("excluded_spans", vintage=results.vintage)
    past = spans[spans["last_month"] <= month - pd.DateOffset(months=RECENT_EVENT_MONTHS)]
    if not past.empty:
        lead = say(
            "Past price events, left out of the models and the cross-section measures",
            "Modellerin ve kesit göstergelerinin dışında tutulan geçmiş fiyat olayları",
        )
        yield f"{lead}: {'; '.join(_events(past, say))}."


def _events(spans: pd.DataFrame, say: Language) -> Iterator[str]:
    for name, span in zip(item_names(spans, say), spans.itertuples(), strict=True):
        ends = dict.fromkeys(say.month(end) for end in (span.first_month, span.last_month))
        yield f"{name} ({span.code}), {say(' to ', ' – ').join(ends)}"
