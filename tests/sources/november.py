"""EVDS's codes as public clients found them in November 2026."""

import re

from tests.sources.servers import Reply

RECODED = {"TP.GSYIH26.HY.ZH": "TP.GSYIH20.CY.B1GQ", "TP.TSANAYMT2021.Y1": "TP.TSANAYMT2021.BCD"}
ADJUSTED_GDP = "TP.GSYIH30.HY.B1GQ"
_SPELLINGS = {
    "monthly": lambda date: f"{date.year}-{date.month}",
    "quarterly": lambda date: f"{date.year}-Q{date.quarter}",
}


def serve(services, series):
    """`series` maps each code, old or new, to its values and frequency."""
    served = {RECODED.get(code, code): found for code, found in series.items()}
    served = {c: found for c, found in served.items() if not re.match(r"TP.TSANAYMT2021.Y", c)}
    total, frequency = served["TP.TSANAYMT2021.BCD"]
    served["TP.TSANAYMT2021.Y1"] = total[:-6], frequency  # It froze, and its siblings fail.
    for code, (values, frequency) in served.items():
        spell = _SPELLINGS.get(frequency, lambda date: f"{date:%d-%m-%Y}")
        services.evds_series[code] = values, spell
    services.evds_cap = 1000
    services.evds_unknown = lambda code: (
        Reply(500) if "TSANAYMT" in code else Reply(400, b"Series does not exist")
    )
    services.evds_listings = {
        "bie_tsanaymt2021": [
            _entry("TP.TSANAYMT2021.Y1", "Total industry", "01-06-2026"),
            _entry("TP.TSANAYMT2021.C", "Manufacturing", "01-09-2026"),
            _entry("TP.TSANAYMT2021.BCD", "Total industry (B+C+D)", "01-09-2026"),
        ],
        "bie_gsyzhend": [
            _entry("TP.GSYIH30.HY.P51G", "Gross fixed capital formation", "01-04-2026"),
            _entry(ADJUSTED_GDP, "Gross domestic product", "01-04-2026"),
        ],
    }


def _entry(code, name, end):
    return {"SERIE_CODE": code, "SERIE_NAME_ENG": name, "END_DATE": end}
