"""The figures on the page equal the warehouse's."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.bulletin.reading import frame_of, number, report
from tests.helpers import query
from underlying.language import Language
from underlying.official.wording import group_name

VINTAGE = "2025-09"


@pytest.fixture(scope="module")
def page(awkward_home, tmp_path_factory):
    return report(awkward_home, tmp_path_factory.mktemp("page"))


@pytest.fixture(scope="module")
def read(awkward_home):
    return lambda table, where="true": query(
        awkward_home, f"from {table} where vintage = '{VINTAGE}' and {where}"
    )


def wide(rows, values, index="month", columns="measure"):
    return rows.pivot(index=index, columns=columns, values=values)


def assert_rounded(shown, stored, digits=2):
    assert np.size(shown) > 0
    np.testing.assert_allclose(shown, stored, rtol=0, atol=0.5 * 10**-digits + 1e-12)


def test_the_first_screen(page, read):
    rows = read("staging.measures")
    monthly, trend = wide(rows, "monthly_pct"), wide(rows, "three_month_annualised_pct")
    core = monthly.iloc[-1].drop(["CPI", "Composite"])
    dfm = monthly["DFM"]
    month, change, three_months, spread = page.texts("dd", "value")[3:7]
    assert month == f"{dfm.iloc[-1]:.2f}%"
    assert_rounded(number(change), dfm.iloc[-1] - dfm.iloc[-2])
    assert three_months == f"{trend['DFM'].iloc[-1]:.1f}%"
    assert spread == f"{core.min():.2f}–{core.max():.2f}%"
    assert f"Lowest {core.idxmin()}, highest {core.idxmax()}," in " ".join(page.texts("dd"))
    assert f"Range of {core.count()} measures" in page.texts("dt")
    assert f"Vintage {VINTAGE}" in page.texts("li")


def test_the_first_screen_leads_with_turkstats_method_and_says_what_moved(page, read):
    rows = read("mart.official_reproduction")
    rates = wide(rows, "monthly_pct", columns="code")
    assert page.texts("dd", "value")[:3] == [f"{rates[c].iloc[-1]:.2f}%" for c in ("CPI", "B", "C")]
    assert page.texts("dt")[0] == "CPI (approximated)"
    shifts = wide(rows, "contribution_pp", columns="code").diff().iloc[-1].dropna()
    name = group_name(shifts.abs().idxmax(), Language())
    shown = re.search(rf"{re.escape(name)} (\S+) pp", " ".join(page.texts("p")))[1]
    assert_rounded(number(shown), shifts[shifts.abs().idxmax()])


def test_the_first_screen_says_what_was_revised_and_gives_the_band(page, read, awkward_home):
    sql = "from mart.official_adjusted where code = 'CPI' and month = '2025-08-01' order by vintage"
    then, now = query(awkward_home, sql)["monthly_pct"]
    text = " ".join(page.texts("p"))
    assert f"Revised for August 2025: CPI {then:.2f}% → {now:.2f}%" in text
    low, high = read("mart.revision_bands", "measure = 'DFM'").iloc[0][["lower_pct", "upper_pct"]]
    assert f"90% revision band: {low:.2f} to {high:.2f}" in page.texts("dd")
    dfm = wide(read("staging.measures"), "monthly_pct")["DFM"]
    assert ("is larger than its revision band" in text) == (
        abs(dfm.diff().iloc[-1]) > (high - low) / 2
    )


def test_the_table_of_readings(page, read):
    rows = read("staging.measures")
    longer = ["three_month_annualised_pct", "annual_pct", "published_annual_pct"]
    now = rows[rows["month"] == VINTAGE].set_index("measure")[longer]
    bands = read("mart.revision_bands").set_index("measure")[["lower_pct", "upper_pct"]]
    stored = wide(rows, "monthly_pct").tail(3).T.join(bands).join(now)
    shown = page.table("The readings")[0].iloc[:, :-1].map(number)
    assert set(shown.index) == set(stored.index)
    assert_rounded(shown, stored.loc[shown.index])


def test_every_line_and_shock_bar_of_every_measure(page, read):
    rows, seen = read("staging.measures"), set()
    for title in ("the headline", "the exclusion measures", "the other measures"):
        charts = page.charts(f"The DFM and {title}")
        for chart, column in zip(
            charts, ["monthly_pct", "annual_pct", "monthly_pct"], strict=False
        ):
            shown = frame_of(chart)
            shown.index = pd.to_datetime(shown.index, format="%b %Y")
            assert_rounded(shown, wide(rows, column).loc[shown.index, shown.columns])
            seen |= set(shown.columns)
    assert seen == set(rows["measure"])
    assert list(shown.index.strftime("%Y-%m")) == ["2021-12", "2022-01", "2023-07", "2023-08"]


def test_the_band_scree_criteria_and_diffusion(page, read):
    band, stored = page.charts("The DFM within its model")[0]["bands"][0], read("mart.dfm_band")
    assert_rounded(band["lower"], stored.sort_values("month")["lower_pct"])
    assert_rounded(band["upper"], stored.sort_values("month")["upper_pct"])
    scree = read("mart.dfm_scree", "component <= 12").sort_values("component")
    assert_rounded(frame_of(page.charts("Scree plot")[0])["Share"], scree["share_pct"], 1)
    criteria = wide(
        read("mart.dfm_criteria", "criterion like 'IC_'"), "value", "candidate", "criterion"
    )
    assert_rounded(frame_of(page.charts("Bai and Ng's criteria")[0]), criteria, 3)
    diffusion = frame_of(page.charts("How widely prices rise")[0])["Diffusion index"]
    assert_rounded(diffusion, read("mart.diffusion").sort_values("month")["diffusion_pct"], 1)


def test_the_distribution_holds_the_whole_basket_and_both_tails(page, read):
    shown = frame_of(page.charts("Price changes in September 2025")[0]).fillna(0)
    rows = read("mart.selections", f"month = '{VINTAGE}-01'")
    edges = [number(label.lstrip("≥ ").split("…")[0]) for label in shown.index[1:]]
    bins = pd.cut(rows["sa_monthly_pct"], [-np.inf, *edges, np.inf], right=False)
    stored = rows.groupby(bins, observed=False)["weight_pct"].sum()
    np.testing.assert_allclose(shown.sum(axis=1), stored, atol=0.1)
    assert shown["Trimmed"].sum() == pytest.approx(36, abs=0.05 * len(shown))


def test_the_contributors_are_the_largest_either_way(page, read):
    rows = read("mart.contributions", f"month = '{VINTAGE}-01'")
    for kind, column in {
        "unadjusted": "contribution_pp",
        "seasonally adjusted": "sa_contribution_pp",
    }.items():
        shown = frame_of(page.charts(f"The largest contributors, {kind}")[0])["Contribution"]
        assert_rounded(shown, sorted(sorted(rows[column], key=abs)[-12:], reverse=True))


def test_the_heat_map_averages_each_divisions_subgroups(page, read):
    chart = page.charts("Price changes by division")[0]
    rows = read("mart.contributions join staging.adjusted using (vintage, code, month)")
    rows = rows[rows["month"] == VINTAGE]
    means = [
        np.average(own["sa_monthly_pct"], weights=own["effective_weight_pct"])
        for _, own in rows.groupby(rows["code"].str[:2])
    ]
    assert_rounded([row[-1] for row in chart["values"]], means, 1)


@pytest.mark.parametrize(
    ("title", "table", "by", "column", "best"),
    [
        ("Distance from the trend", "mart.eval_tracking", "window_months", "rmse", "idxmin"),
        (
            "Correlation with the headline",
            "mart.eval_correlation",
            "window_months",
            "correlation",
            "idxmax",
        ),
        (
            "Predicting the headline",
            "(from mart.eval_predictive where sample = 'full')",
            "horizon_months",
            "r2",
            "idxmax",
        ),
    ],
)
def test_evaluation_tables_and_their_best(page, read, title, table, by, column, best):
    stored = wide(read(table), column, "measure", by)
    shown, marked = (part.iloc[:, : stored.shape[1]] for part in page.table(title))
    assert_rounded(shown.map(number), stored.loc[shown.index], 3)
    winners = stored.drop(index="CPI", errors="ignore").agg(best)
    for position, winner in enumerate(winners):
        rivals = shown[position].drop(index="CPI", errors="ignore")
        assert list(marked.index[marked[position]]) == list(rivals.index[rivals == rivals[winner]])


def test_only_volatility_has_a_best_among_the_statistics(page, read):
    stored = read("mart.eval_statistics", "frequency = 'monthly' and sample = 'full'")
    columns = "mean median min max skewness kurtosis stdev cv mean_abs_change stdev_of_change"
    shown, marked = page.table("How steady each measure is")
    assert_rounded(shown.map(number), stored.set_index("measure").loc[shown.index, columns.split()])
    assert marked.any().tolist() == [False] * 6 + [True] * 4


def test_unbiasedness_is_marked_where_it_is_not_rejected(page, read):
    rows = read("mart.eval_predictive", "sample = 'full'")
    shown, marked = page.table("Whether the gap closes in full")
    tests = [wide(rows, p, "measure", "horizon_months") for p in ("p_value", "hac_p_value")]
    stored = pd.concat(tests, axis=1).loc[shown.index]
    assert_rounded(shown.map(number), stored, 3)
    np.testing.assert_array_equal(marked, stored >= 0.05)


def test_the_scoreboard(page, awkward_home):
    rows = query(awkward_home, "from mart.scoreboard where sample = 'full'")
    rows = rows.replace({"Learned": "Learned composite"})
    shown = page.table("The real-time scoreboard")[0]
    errors, in_set = (
        wide(rows, column, "measure", ["rate_months", "horizon_months"]).sort_index(axis=1)
        for column in ("relative_rmse", "is_in_mcs")
    )
    assert_rounded(shown.map(number), errors.loc[shown.index])
    starred = shown.map(lambda cell: cell.endswith("*"))
    np.testing.assert_array_equal(starred, in_set.loc[shown.index].astype(bool))
    assert len(page.figures("The real-time scoreboard")) == 1, "a sample equal to the full one"


def test_the_revisions_and_the_news(page, awkward_home):
    stored = query(awkward_home, "from mart.revisions where sample = 'full'").set_index("measure")
    shown = page.table("Revisions")[0].map(number)
    columns = ["n_obs", "mean_pp", "mean_abs_pp", "rms_pp", "max_abs_pp"]
    assert_rounded(shown, stored.loc[shown.index, columns], 3)
    first = query(awkward_home, "from mart.first_releases where measure = 'DFM' order by month")
    lines = frame_of(page.charts("The DFM, then and now")[0])
    assert_rounded(lines, first[["first_pct", "latest_pct"]])
    parts = frame_of(page.charts("Why the DFM moved")[0])["Effect"]
    assert parts.sum() == pytest.approx(first["first_pct"].diff().iloc[-1], abs=0.005 * len(parts))


def test_the_checks_and_each_warning(page, read):
    checks = read("mart.checks")
    warned = checks[~checks["passed"]]
    assert page.texts("a", "verdict")[0].startswith(
        f"Passed its checks, with {len(warned)} warning"
    )
    assert f"Of {len(checks)} checks" in page.sections["checks"].text
    notices = page.sections["checks"].find("p", css="notice")
    assert {notice.text.partition("): ")[2] for notice in notices} == set(warned["detail"])


def test_the_turkish_page_has_the_same_figures_in_turkish_forms(page, awkward_home, tmp_path):
    turkish = report(awkward_home, tmp_path, "--language", "tr")
    assert turkish.texts("h1") == ["Türkiye'de enflasyonun ana eğilimi Eylül 2025"]
    english = page.texts("dd", "value")[0]
    assert turkish.texts("dd", "value")[0] == "%" + english[:-1].replace(".", ",")
    cells = [[node.text for node in p.root.find("td", css="n")] for p in (page, turkish)]
    swapped = [cell.translate(str.maketrans(",.", ".,")) for cell in cells[0]]
    assert cells[1] == swapped
    for tag in ("h2", "h3", "dt", "summary", "figcaption"):
        assert not set(page.texts(tag)) & set(turkish.texts(tag))
