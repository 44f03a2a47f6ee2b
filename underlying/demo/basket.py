"""A simulated basket whose indices form an exact chained Laspeyres tree."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.demo.catalogue import GAS, subgroup_catalogue, tree_names
from underlying.demo.prices import simulate_prices
from underlying.errors import InputError
from underlying.sources.cpi_file import level_frame, weight_frame
from underlying.sources.specials import SPECIAL_CODES

_LAST_MONTHS = {2003: "2025-09", 2025: "2026-01"}
_ORIGIN = pd.Timestamp("2003-01")
_SUBGROUPS_PER_CHANGE = 36
_UNPROCESSED = {"fresh_produce", "other_unprocessed_food"}
_PROCESSED = {"bread_cereals", "other_processed_food"}
_CORE_GOODS = {"clothing", "durables", "other_core_goods"}
_SERVICES = {"rent", "restaurants_hotels", "other_services"} | {
    "transport_services",
    "communication_services",
}
_KINDS = {
    "B": _PROCESSED | _CORE_GOODS | _SERVICES,
    "C": _CORE_GOODS | _SERVICES,
    "goods": _UNPROCESSED | _PROCESSED | _CORE_GOODS | {"energy", "alcohol_tobacco_gold"},
    "food": _UNPROCESSED | _PROCESSED,
    "unprocessed_food": _UNPROCESSED,
    "processed_food": _PROCESSED,
    "goods_less_energy_food": _CORE_GOODS | {"alcohol_tobacco_gold"},
    "core_goods": _CORE_GOODS,
    "services": _SERVICES,
}


@dataclass(frozen=True, eq=False)
class SimulatedBasket:
    """The truth behind the demo files. The first four frames are shaped as in `CpiFile`."""

    base_year: int
    indices: pd.DataFrame
    """Rounded as TurkStat rounds; NaN outside the basket. An entrant starts in December."""
    names: pd.DataFrame
    specials: pd.DataFrame
    weights: pd.DataFrame
    """Every year, at two to five digits, published or not."""
    members: dict[str, tuple[str, ...]]
    """The subgroups of each special aggregate."""
    factor: pd.Series
    """The common part of monthly log changes, in percent."""
    depreciation: pd.Series
    """The currency's monthly fall, in percent."""
    subgroups: pd.DataFrame
    """By code: kind, pricing (market, seasonal, regulated, flat) and loading on the factor."""


def simulate_basket(
    seed: int = 0,
    subgroups: int = 143,
    first_month: str | pd.Timestamp = "2005-01",
    last_month: str | pd.Timestamp | None = None,
    base_year: int = 2003,
    basket_changes: bool = True,
) -> SimulatedBasket:
    """Simulate a CPI whose true weights and common factor are known.

    One seed gives the same prices on both bases, under partly different codes.

    Parameters
    ----------
    seed : int
        The seed of the random numbers.
    subgroups : int
        The number of five-digit subgroups.
    first_month, last_month : str or pandas.Timestamp
        The months, as YYYY-MM. The last is by default 2025-09 on the 2003 base, and 2026-01 on the
        2025 base.
    base_year : {2003, 2025}
        The base.
    basket_changes : bool
        Whether some subgroups enter and leave the basket.

    Returns
    -------
    SimulatedBasket
        Its indices, weights and special aggregates.

    Examples
    --------
    >>> small = underlying.demo.simulate_basket(subgroups=24, first_month="2019-01")
    >>> len(small.subgroups)
    24
    """
    if base_year not in _LAST_MONTHS:
        raise InputError(f"A simulated basket has the base 2003 or 2025, not {base_year}.")
    first, last = pd.Timestamp(first_month), pd.Timestamp(last_month or _LAST_MONTHS[base_year])
    if not _ORIGIN <= first <= last:
        raise InputError("A simulated basket starts in 2003-01 or later, and before it ends.")
    months = pd.date_range(_ORIGIN, f"{max(last.year, 2025)}-12", freq="MS", unit="ns")
    catalogue = subgroup_catalogue(subgroups, base_year)
    price_rng, weight_rng = np.random.default_rng(seed).spawn(2)
    prices = simulate_prices(catalogue, months, price_rng)
    shares = _spending(catalogue, months, weight_rng)
    if basket_changes:
        _change_basket(shares, catalogue, first.year, min(last.year, 2025))
    shares = 100 * shares.div(shares.sum(axis=1), axis=0)

    names = tree_names(catalogue)
    parents = [code for code in names["code"] if len(code) < 5]
    tree = pd.DataFrame(
        {code: catalogue.index.str.startswith("" if code == "0" else code) for code in parents},
        catalogue.index,
    )
    members = _special_members(catalogue)
    levels = pd.concat([_chain(prices.levels, shares, tree), prices.levels], axis=1)
    indices = _publish(levels, base_year).mask(_outside_basket(shares, months, levels.columns))
    specials = _publish(_chain(prices.levels, shares, members), base_year)
    weights = pd.concat([shares @ tree.drop(columns="0").astype(float), shares], axis=1)
    return SimulatedBasket(
        base_year=base_year,
        indices=_long_levels(indices.loc[first:last]),
        names=names,
        specials=_long_levels(specials.loc[first:last]),
        weights=_long_weights(weights.loc[first.year : last.year]),
        members={code: tuple(sorted(members.index[members[code]])) for code in members},
        factor=prices.factor.loc[first:last],
        depreciation=prices.depreciation.loc[first:last],
        subgroups=catalogue[["kind", "pricing"]].assign(loading=prices.loadings).sort_index(),
    )


def _spending(
    catalogue: pd.DataFrame, months: pd.DatetimeIndex, rng: np.random.Generator
) -> pd.DataFrame:
    """Years by subgroups: spending that drifts from year to year."""
    years = months.year.unique()
    usual = catalogue["size"].to_numpy() * rng.lognormal(0, 0.3, len(catalogue))
    drift = rng.normal(0, 0.06, (len(years), len(catalogue))).cumsum(axis=0)
    return pd.DataFrame(usual * np.exp(drift), years, catalogue.index)


def _change_basket(spending: pd.DataFrame, catalogue: pd.DataFrame, first: int, last: int) -> None:
    """Let a few small subgroups enter or leave, the last of each in the last January."""
    may_change = (catalogue["rank"] > 1) & (catalogue["pricing"] != "flat")
    candidates = catalogue.index[may_change & (catalogue.index != GAS)][::-1]
    count = max(2, len(catalogue) // _SUBGROUPS_PER_CHANGE)
    years = np.linspace(min(first + 3, last), last, count).round().astype(int)
    for turn, code in enumerate(candidates[: 2 * count] if first < last else []):
        is_later = spending.index >= years[turn // 2]
        spending[code] *= 0.3 * (is_later if turn % 2 else ~is_later)


def _special_members(catalogue: pd.DataFrame) -> pd.DataFrame:
    kind, pricing = catalogue["kind"], catalogue["pricing"]
    is_alcohol_or_tobacco = catalogue.index.str.startswith("02")
    members = {code: kind.isin(_KINDS.get(code, {code})) for code in SPECIAL_CODES} | {
        "A": pricing != "seasonal",
        "D": ~kind.isin(_UNPROCESSED) & ~is_alcohol_or_tobacco,
        "E": ~is_alcohol_or_tobacco,
        "F": ~pricing.isin(["flat", "regulated"]),
    }
    return pd.DataFrame(members, catalogue.index)


def _chain(prices: pd.DataFrame, shares: pd.DataFrame, members: pd.DataFrame) -> pd.DataFrame:
    """Each aggregate moves from December as the weighted mean of its members' price ratios."""
    level, december = np.ones(members.shape[1]), prices.iloc[0].to_numpy()
    years = []
    for year, months in prices.groupby(prices.index.year):
        weights = members.to_numpy() * shares.loc[year].to_numpy()[:, None]
        years.append(level * (months.to_numpy() / december @ weights) / weights.sum(axis=0))
        level, december = years[-1][-1], months.iloc[-1].to_numpy()
    return pd.DataFrame(np.vstack(years), prices.index, members.columns)


def _publish(levels: pd.DataFrame, base_year: int) -> pd.DataFrame:
    indices = 100 * levels / levels.loc[str(base_year)].mean()
    published = indices.round(2)
    if base_year == 2025:
        published.loc[:"2025-12"] = indices.loc[:"2025-12"].round(6)
    return published


def _outside_basket(shares: pd.DataFrame, months: pd.DatetimeIndex, codes: pd.Index) -> np.ndarray:
    is_out = (shares == 0).reindex(columns=codes, fill_value=False)
    next_months_year = np.minimum(months.year + (months.month == 12), shares.index[-1])
    return is_out.loc[months.year].to_numpy() & is_out.loc[next_months_year].to_numpy()


def _long_levels(wide: pd.DataFrame) -> pd.DataFrame:
    wide = wide.sort_index(axis=1)
    codes, months = wide.columns.repeat(len(wide)), np.tile(wide.index, wide.shape[1])
    return level_frame(codes, months, wide.to_numpy().T.ravel())


def _long_weights(wide: pd.DataFrame) -> pd.DataFrame:
    weights = wide.sort_index(axis=1).stack().round(10)
    weights = weights[weights > 0]
    years, codes = (weights.index.get_level_values(level) for level in (0, 1))
    return weight_frame(years, codes, weights.to_numpy())
