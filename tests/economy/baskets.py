"""Simulated baskets with a known headline, as a user's CSVs and in Eurostat's three formats."""

import json

import numpy as np
import pandas as pd

MARK = "# SIMULATED DATA\n"
# Classes, two bundles with their members, and a group that its classes fill only from 2022.
CLASSES = ["CP0111", "CP0112", "CP0211", "CP0311", "CP032", "CP0451", "CP0531_0532", "CP0621_0623"]
CLASSES += ["CP0622", "CP0712-0714", "CP0722", "CP0733", "CP0911", "CP1111", "CP112", "CP1211"]
INSIDE = {
    "CP0531_0532": ["CP0531", "CP0532"],
    "CP0621_0623": ["CP0621", "CP0623"],
    "CP0712-0714": ["CP0712", "CP0713"],
    "CP032": ["CP0321", "CP0322"],
    "CP0111": ["CP01111", "CP01112"],
}


def prices(codes, months=72, last="2024-12", seed=0):
    rng = np.random.default_rng(seed)
    common = 0.25 + 0.15 * np.sin(np.arange(months) / 9) + rng.normal(0, 0.05, months)
    rates = common[:, None] + rng.standard_t(5, (months, len(codes))) * 0.3
    index = pd.date_range(end=last, periods=months, freq="MS", name="month")
    return pd.DataFrame(100 * np.cumprod(1 + rates / 100, axis=0), index, codes)


def random_weights(index, codes, seed=1):
    rng = np.random.default_rng(seed)
    sizes = rng.uniform(1, 5, len(codes)) * rng.uniform(0.9, 1.1, (len(index), len(codes)))
    return pd.DataFrame(sizes / sizes.sum(axis=1, keepdims=True), index, codes)


def monthly_basket(codes, months=72):
    """Levels with the headline `all`, and the monthly weights that give it."""
    levels = prices(codes, months)
    weights = random_weights(levels.index[1:], codes)
    growth = (weights * (levels / levels.shift())).sum(axis=1, min_count=1).fillna(1.0)
    return levels.assign(all=100 * growth.cumprod()), weights


def laspeyres(levels, weights):
    """Chained each December, month by month."""
    index, link = {levels.index[0]: 100.0}, levels.index[0]
    for month in levels.index[1:]:
        own = weights.loc[month.year, levels.columns]
        index[month] = index[link] * np.average(levels.loc[month] / levels.loc[link], weights=own)
        link = month if month.month == 12 else link
    return pd.Series(index)


def as_csv(frame, column, period="month"):
    rows = frame.stack().dropna().rename_axis([period, "code"]).reset_index(name=column)
    return MARK + rows.to_csv(index=False, date_format="%Y-%m")


def write_basket(folder, levels, weights):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "indices.csv").write_text(as_csv(levels, "index_level"), "utf-8")
    (folder / "weights.csv").write_text(as_csv(weights, "weight_pct"), "utf-8")
    return folder


def hicp(last="2026-03", months=64, headline="TOTAL"):
    """Levels and weights per thousand, by Eurostat's periods, with parents and aggregates."""
    levels = prices(CLASSES, months, last)
    weights = 1000 * random_weights(sorted(set(levels.index.year)), CLASSES)
    energy = ("CP045", "CP0722")
    parents = {code[:n] for code in CLASSES for n in (4, 5)} - set(CLASSES)
    members = {p: [c for c in CLASSES if c.startswith(p)] for p in sorted(parents)} | {
        headline: CLASSES,
        "TOT_X_NRG": [c for c in CLASSES if not c.startswith(energy)],
        "TOT_X_NRG_FOOD": [c for c in CLASSES if not c.startswith((*energy, "CP01", "CP02"))],
        "TOT_X_NRG_FOOD_NP": [c for c in CLASSES if not c.startswith((*energy, "CP0112"))],
    }
    for code, own in members.items():
        levels[code], weights[code] = laspeyres(levels[own], weights), weights[own].sum(axis=1)
    for parent, own in INSIDE.items():
        for code in own:
            levels[code], weights[code] = levels[parent]["2021-12":], weights[parent].loc[2022:] / 2
    return levels.round(2).set_axis(levels.index.strftime("%Y-%m")), weights.round(2).rename(str)


def observations(frame, dimension="coicop18", geo="EA", estimated=()):
    rows = frame.stack().rename_axis(["TIME_PERIOD", dimension]).reset_index(name="OBS_VALUE")
    unit = {"unit": "I25" if dimension == "coicop18" else "I15"}
    keys = {"freq": "A"} if len(frame.index[0]) == 4 else {"freq": "M", **unit}
    rows = rows.assign(
        **keys, geo=geo, OBS_FLAG=np.where(rows["TIME_PERIOD"].isin(estimated), "e", "")
    )
    return rows[[*keys, dimension, "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]]


def sdmx_csv(rows, updated="02/06/26 11:00:00"):
    lead = pd.DataFrame({"DATAFLOW": "ESTAT:PRC_HICP(1.0)", "LAST UPDATE": updated}, rows.index)
    return (
        MARK + pd.concat([lead, rows], axis=1).assign(CONF_STATUS="").to_csv(index=False)
    ).encode()


def tsv(rows):
    keys = list(rows.columns[:-3])
    cells = rows["OBS_VALUE"].map("{:g}".format).replace("nan", ":") + " " + rows["OBS_FLAG"]
    table = cells.set_axis([rows[keys].agg(",".join, axis=1), rows["TIME_PERIOD"] + " "]).unstack()
    table = table.rename_axis(",".join(keys) + "\\TIME_PERIOD")
    return (MARK + table.to_csv(sep="\t", lineterminator="\r\n")).encode()


def json_stat(rows):
    rows = rows.rename(columns={"TIME_PERIOD": "time"})
    codes = {name: sorted(set(rows[name])) for name in rows.columns[:-2]}
    size = [len(own) for own in codes.values()]
    at = np.ravel_multi_index([rows[name].map(own.index) for name, own in codes.items()], size)
    rows = rows.set_axis(at.astype(str))
    categories = {
        name: {"index": {c: i for i, c in enumerate(own)}, "label": {c: f"Item {c}" for c in own}}
        for name, own in codes.items()
    }
    document = {
        "label": "HICP (SIMULATED)",
        "id": list(codes),
        "size": size,
        "dimension": {name: {"category": one} for name, one in categories.items()},
        "value": rows["OBS_VALUE"].dropna().to_dict(),
        "status": rows["OBS_FLAG"][rows["OBS_FLAG"] != ""].to_dict(),
    }
    return json.dumps(document).encode()
