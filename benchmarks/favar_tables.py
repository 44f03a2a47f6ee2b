"""Put our tables in the manual, beside Polat's and Bernanke, Boivin and Eliasz's."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.docs import markdown, rewrite_section
from underlying.factors.var import companion
from underlying.favar import kernel, money
from underlying.favar.data import Dataset, dataset
from underlying.favar.model import Favar, fit_favar
from underlying.favar.spec import FavarSpec
from underlying.macro import build_panel, read_paths
from underlying.macro.spec_files import load_spec

BBE_SPEC = Path(__file__).parents[1] / "docs" / "examples" / "bbe-2005.toml"
BBE_SHOWN = ["FYFF", "IP", "PUNEW", "FYGT5", "FM2", "LHUR", "FSDXP"]
SHARES_SHOWN = ["ip", "capacity", "cpi", "deposit_rate_3m", "credit_consumer", "basket"]
# Polat's Table 2, for at most ten factors.
CRITERIA = {"PC1": 5, "PC2": 5, "PC3": 10, "IC1": 5, "IC2": 5, "IC3": 10, "AIC3": 2, "BIC3": 10}
# Polat's Tables 3 and 4: the variance share and R2 under each model, in the spec's order.
PUBLISHED = {
    "currency": "2.2 14.9 2.1 18.6 1 15.4 8.2 17.5 3.2 24 2.5 28.5 4 27.3",
    "ip": "1.3 91.6 1.2 92.9 0.3 91.4 0.3 91.4 1.9 94.6 0.2 95.2 4.5 94.9",
    "capacity": "1.9 57.9 1.7 59.5 2.6 58 0.9 58.7 0.3 22.5 0.1 36.2 3.1 29.5",
    "unemployment": "2.3 33.7 2.1 35.3 0.6 33.4 0.5 33.7 0.9 37.8 3.9 37.3 0.5 36.6",
    "current_account": "0.3 26.3 0.4 28 0.9 26.3 0.1 26.4 0.8 30.9 0.6 32.7 0.5 32.8",
    "fx_reserves": "3.7 41.7 3.3 43.3 2.6 44.3 6.4 42.5 3.1 41.2 6 44.2 3.3 44.4",
    "new_firms": "1 49 0.9 50.3 0.7 48.9 0.6 48.8 0.7 51.2 0.5 52.9 1.8 52",
    "real_sector_confidence": "0.2 72.3 0.4 75.6 0.8 72.3 0.4 72.3 1 40 1.2 41.7 0.6 41.4",
    "ppi": "2.2 56.9 2.1 59.6 2.5 57 6.7 56.3 1.6 64.7 3 64.8 12.1 64.8",
    "cpi": "0.7 39.4 0.6 42.7 1.3 38.7 1.4 38.9 0.8 41.5 2 45.1 1.6 45.9",
    "loan_rate_personal": "10.6 63.9 8.3 65.1 9.6 66.4 16.3 63.8 10.3 69.5 13 69.6 9.2 70.4",
    "deposit_rate_3m": "35.3 75.9 32 77.7 31 77.2 7.4 65.6 20.6 66.8 26.8 74.2 7.3 70.6",
    "time_deposits": "4.9 23 3.1 25.7 2.3 24.6 1.6 22.1 1.4 28.1 2.2 33.3 1 29.9",
    "credit_consumer": "9.3 78.8 7.3 79.8 4.7 78.7 6.4 78.7 3.4 71.5 1.7 75.8 6.4 72.1",
    "credit_housing": "7.7 62 5.8 63.1 4.6 62.6 3.1 62.4 3.2 54.5 2.8 60.6 7.6 54.3",
    "credit_financial": "1.8 30.1 0.5 32.1 4.4 30.7 0.3 32.6 1.7 54.6 2.8 55.4 4.3 56.7",
    "basket": "3.4 92.4 3.1 93.7 2.8 92.4 14.7 93 1.2 91.3 3.4 91.7 20.4 92.9",
    "expected_inflation": "6.8 46.1 5.5 47.4 6 44.9 2.3 47.3 3.7 48.3 4.2 50.7 4.7 50.2",
    "expected_usd": "0.8 73.1 0.9 74.3 1 73 10.1 73.2 1.4 77 2.1 77 11.9 77.8",
}
WATCHED = {
    "ip": "Production",
    "cpi": "CPI",
    "basket": "Lira per basket",
    "loan_rate_personal": "Loan rate",
    "deposit_rate_3m": "Deposit rate",
    "credit_consumer": "Consumer credit",
}


def fitted(spec_name: str | Path, folder: Path) -> tuple[FavarSpec, Dataset, dict[str, Favar]]:
    spec = load_spec("favar", FavarSpec, spec_name).spec
    panel = build_panel(spec, read_paths([folder]))
    data = dataset(spec, panel, money.aggregates(spec.divisia, money.holdings(spec.divisia, panel)))
    return spec, data, {name: fit_favar(data, model) for name, model in spec.models.items()}


def _by_series(cells: pd.DataFrame, favar: Favar) -> str:
    return markdown(cells.rename(index=lambda name: favar.sample.series[name].title), "Series")


def criteria_table(samples: list[dict[str, Favar]]) -> str:
    choices = [fits["baseline"].layout.factor_choices.iloc[-1] for fits in samples]
    rows = pd.DataFrame([CRITERIA, *choices], ["Paper", "To 2018-04", "To the latest month"])
    return markdown(rows[choices[0].index], "Factors chosen, of at most 10")


def shares_table(fits: dict[str, Favar]) -> str:
    """The paper's figure and ours: each model's variance share, and then the first one's R2."""
    theirs = pd.DataFrame({name: row.split() for name, row in PUBLISHED.items()}).T.astype(float)
    theirs = theirs.loc[SHARES_SHOWN]
    ours = [favar.decomposition().loc[theirs.index] for favar in fits.values()]
    pairs = {f"({i + 1})": (theirs[2 * i], table["share_pct"], 1) for i, table in enumerate(ours)}
    pairs["R² (1)"] = theirs[1], ours[0]["r2_pct"], 0
    cells = {
        heading: [f"{a:.{digits}f}/{b:.{digits}f}" for a, b in zip(paper, own, strict=True)]
        for heading, (paper, own, digits) in pairs.items()
    }
    return _by_series(pd.DataFrame(cells, theirs.index), fits["baseline"])


def responses_table(fits: dict[str, Favar]) -> str:
    rows = {}
    for label, favar in fits.items():
        path, (lower, upper) = favar.responses().loc[12], favar.bands()
        is_clear = (lower.loc[12] > 0) | (upper.loc[12] < 0)
        rows[label] = {k: f"{path[n]:+z.2f}{'†' * int(is_clear[n])}" for n, k in WATCHED.items()}
    return markdown(pd.DataFrame(rows).T, "Model")


def r2_after_lags(favar: Favar) -> pd.Series:
    """The common component's variance in the VAR's months, over the series' in all months."""
    panel = favar.layout.panel
    common = panel - kernel.idiosyncratic(panel.to_numpy(), favar.fit)
    return 100 * common.iloc[favar.layout.design.lags :].var(ddof=0) / panel.var(ddof=0)


def shares_their_way(favar: Favar) -> pd.Series:
    """The variance shares if the companion matrix is squared at each step, times their R2.

    Sixty steps are then the horizons 0, 1, 2, 4, 8 and so on.
    """
    fit, size = favar.fit, favar.layout.state.shape[1]
    powers = [companion(fit.coefficients[0, 1:].T)]
    while len(powers) < favar.model.variance_horizon - 1:
        powers.append(powers[-1] @ powers[-1])
    paths = np.array([np.eye(size), *(power[:size, :size] for power in powers)]) @ fit.impact[0]
    by_shock = np.square(fit.loadings[0, 1:].T @ paths).sum(axis=0)
    return r2_after_lags(favar) * by_shock[:, -1] / by_shock.sum(axis=1)


def bbe_table(folder: Path) -> str:
    spec, _, fits = fitted(BBE_SPEC, folder)
    published = 100 * pd.read_csv(folder / "table1_published.csv").iloc[:, 2:].set_axis(spec.show)
    favar = fits["baseline"]
    columns = {
        "Their R²": published["r2"],
        "Ours": favar.decomposition()["r2_pct"],
        "Ours, their way": r2_after_lags(favar),
        "Their share": published.iloc[:, 0],
        "Our share": favar.decomposition()["share_pct"],
        "Our share, their way": shares_their_way(favar),
    }
    return _by_series(pd.DataFrame(columns).loc[BBE_SHOWN].map("{:.1f}".format), favar)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds macro/ and bbe-2005/")
    folder = parser.parse_args().data
    spec, data, latest = fitted("default", folder / "macro")
    paper = fitted("paper", folder / "macro")[2]
    rows = {f"({i}) {favar.model.label}": favar for i, favar in enumerate(latest.values(), 1)}
    rows |= {f"(1) {label}": fit_favar(data, model) for label, model in spec.variants.items()}
    rows |= {"(1) `paper` spec": paper["baseline"], "(4) `paper` spec": paper["divisia"]}
    sections = {
        "responses": responses_table(rows),
        "criteria": criteria_table([paper, latest]),
        "shares": shares_table(paper),
        "bbe": bbe_table(folder / "bbe-2005"),
    }
    for name, text in sections.items():
        rewrite_section("favar-results.md", name, text)


if __name__ == "__main__":
    main()
