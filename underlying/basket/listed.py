"""A basket whose components are those that its weights list, by the year or by the month.

A year's weights are at last December's prices. A month's weigh that month's changes.
"""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.basket.chain import december_bases, monthly_weights
from underlying.basket.levels import percent_change, tall, wide
from underlying.economy import Economy
from underlying.errors import InputError
from underlying.sources.table import listed

# Members' weights are rounded, so they sum to their parent's within this share of it, or of all.
_SAME_WEIGHT, _SAME_SHARE = 0.005, 5e-5
_BUNDLE = re.compile(r"(CP)(\d+)([_-])(\d+)")


@dataclass(frozen=True, eq=False)
class ListedBasket:
    # Months by every code.
    levels: pd.DataFrame
    # Periods, by their first month, by components. In percent; NaN where none is listed.
    weights: pd.DataFrame
    is_yearly: bool
    # Every code in the weights, parents and aggregates too.
    listed: frozenset[str]

    @property
    def components(self) -> list[str]:
        return list(self.weights.columns)


def listed_basket(levels: pd.DataFrame, rows: pd.DataFrame, economy: Economy) -> ListedBasket:
    """`rows` has month, code, weight and is_yearly. The basket starts where its weights do."""
    is_yearly, given = bool(rows["is_yearly"].all()), wide(rows, "weight").dropna(how="all")
    levels = levels.where(levels >= 0)[economy.first_month :]
    levels = levels[given.index[0] - pd.DateOffset(months=1) :]
    levels = levels[(levels[economy.headline] > 0).idxmax() :]
    second = levels.index[min(1, len(levels) - 1)]
    first = given.index[given.index <= second].max()
    given = given[given.index >= first] if pd.notna(first) else given
    given = given[: levels.index[-1]]
    others = {economy.headline, *(one.published for one in economy.exclusions.values())}
    codes = [c for c in given if c not in others and re.fullmatch(economy.components, c)]
    weighted = given[[code for code in codes if (given[code] > 0).any()]]
    own = given[(_finest_classes if economy.bases else _without_parents)(weighted, levels)]
    if own.empty:
        raise InputError(
            f"No component has a weight up to {levels.index[-1]:%Y-%m}. Check the weights' codes "
            "and dates, and economy.components in settings.toml."
        )
    if not economy.bases:
        _require_true_parents(economy, own, levels, weighted.columns)
    # The headline's own weight, where it is listed, is the total that the others must reach.
    total = given.get(economy.headline, pd.Series(np.nan, given.index)).fillna(own.sum(axis=1))
    return ListedBasket(levels, 100 * own.div(total, axis=0), is_yearly, frozenset(given))


def _covered(code: str) -> tuple[str, ...]:
    """The prefixes that a code stands for. CP0621_0623 is two classes, and CP0712-0714 three."""
    if not (bundle := _BUNDLE.fullmatch(code)):
        return (code,)
    start, first, joint, last = bundle.groups()
    numbers = range(int(first), int(last) + 1) if joint == "-" else (int(first), int(last))
    return tuple(f"{start}{number:0{len(first)}}" for number in numbers)


def _finest_classes(weights: pd.DataFrame, levels: pd.DataFrame) -> list[str]:
    """In a known classification a prefix is a parent. It stays where its members are incomplete."""
    bundles = [code for code in weights if _BUNDLE.fullmatch(code)]
    bundled = tuple(prefix for bundle in bundles for prefix in _covered(bundle))
    chosen = {code for code in weights if code in bundles or not code.startswith(bundled)}
    priced, slack = _priced_weights(weights, levels), _SAME_SHARE * weights.max(axis=1)
    for parent in _longest_first(chosen - set(bundles)):
        if members := sorted(code for code in chosen - {parent} if code.startswith(parent)):
            is_whole = _adds_up(weights[parent], priced[members], slack)
            chosen -= {parent} if is_whole else set(members)
    return sorted(chosen)


def _without_parents(weights: pd.DataFrame, levels: pd.DataFrame) -> list[str]:
    """Among a user's codes, such as 7 and 77, a parent is one whose members give its figures.

    No gate would see a parent that stayed beside its members, since the headline still adds up.
    """
    chosen = _pruned(weights, levels)
    doubtful = _unexplained(chosen, weights)
    # Where most prefixes prove to be parents, the weights alone decide on the others.
    if is_classified := weights.shape[1] - len(chosen) > len(doubtful):
        chosen = _pruned(weights, levels, by_weight=doubtful)
    for parent, members in _unexplained(chosen, weights).items():
        is_most = weights[members].sum(axis=None) > weights[parent].sum() / 2
        if is_classified or (is_most and _moves_as(parent, members, weights, levels)):
            raise InputError(
                f"{parent} looks like the parent of {listed(members, 4)}, but their weights do not "
                "add up to its own in every period. Correct them, or leave one side out of the "
                f"weights. If they are unrelated, give {parent} a code that does not begin theirs."
            )
    return chosen


def _pruned(
    weights: pd.DataFrame, levels: pd.DataFrame, by_weight: Container[str] = ()
) -> list[str]:
    chosen, priced = set(weights), _priced_weights(weights, levels)
    exact = _SAME_SHARE * weights.max(axis=1)
    rounded = exact + _last_place(weights, coarsest=0)
    for parent in _longest_first(chosen):
        if not (members := _members(parent, chosen)):
            continue
        if parent not in levels:
            is_parent = _adds_up(weights[parent], priced[members], exact)
        else:
            is_parent = _adds_up(weights[parent], priced[members], rounded) and (
                parent in by_weight or _moves_as(parent, members, weights, levels)
            )
        if is_parent:
            chosen.remove(parent)
    return sorted(chosen)


def _unexplained(chosen: list[str], weights: pd.DataFrame) -> dict[str, list[str]]:
    """The codes that still begin others. Those that add up to a dropped parent cannot overlap."""
    exact, apart = _SAME_SHARE * weights.max(axis=1), set[str]()
    for parent in weights.columns.difference(chosen):
        if _adds_up(weights[parent], weights[members := _members(parent, chosen)], exact):
            apart.update(members)
    found = {code: _members(code, chosen) for code in _longest_first(set(chosen) - apart)}
    return {parent: members for parent, members in found.items() if members}


def _longest_first(codes: Iterable[str]) -> list[str]:
    return sorted(codes, key=lambda code: (-len(code), code))


def _members(parent: str, codes: Iterable[str]) -> list[str]:
    """The codes that it begins. Where 1.1 is a member of 1, 10.1 is not."""
    rests = {c: c[len(parent) :] for c in sorted(codes) if c.startswith(parent) and c != parent}
    is_parted = parent[-1].isdigit() and any(not rest[0].isalnum() for rest in rests.values())
    return [code for code, rest in rests.items() if not (is_parted and rest[0].isdigit())]


def _adds_up(parent: pd.Series, members: pd.DataFrame, slack: pd.Series) -> bool:
    own = parent.fillna(0.0)
    gap = (members.sum(axis=1) - own).abs()
    return bool((gap <= _SAME_WEIGHT * own + slack * members.shape[1]).all())


def _require_true_parents(
    economy: Economy, weights: pd.DataFrame, levels: pd.DataFrame, weighted: pd.Index
) -> None:
    """An exclusion of line 11 must not drop lines 110 to 119 merely because it begins them."""
    for name, exclusion in economy.exclusions.items():
        for code in levels.columns.intersection(exclusion.without).difference(weighted):
            members = _members(code, weights.columns)
            if members and not _moves_as(code, members, weights, levels):
                raise InputError(
                    f"The exclusion measure {name} lists {code}, which is no component, and does "
                    f"not move as {listed(members, 4)} do. List the components themselves in "
                    "settings.toml."
                )


def _priced_weights(weights: pd.DataFrame, levels: pd.DataFrame) -> pd.DataFrame:
    """Weights in years with a level. The newest keeps all, so that a gate names what it lacks."""
    has_level = (levels > 0).groupby(levels.index.year).any().reindex(columns=weights.columns)
    has_level = has_level.reindex(weights.index.year).set_axis(weights.index) == 1
    has_level[weights.index.year == levels.index[-1].year] = True
    return weights.where(has_level)


def _moves_as(parent: str, members: list[str], weights: pd.DataFrame, levels: pd.DataFrame) -> bool:
    own = levels.reindex(columns=[parent, *members]).where(lambda level: level > 0)
    changes = percent_change(own)
    spread = weights[members].reindex(levels.index, method="ffill")
    gap = (mean_change(changes[members], spread) - changes[parent]).abs().mean()
    # In a smooth series most of the gap is the rounding of the levels, or of the rates.
    rounding = max(rounding_pct(own[parent]).mean(), _last_place(changes[parent]))
    return bool(gap <= 0.25 * changes[parent].diff().abs().mean() + rounding / 3)


def every_period(basket: ListedBasket) -> tuple[pd.DataFrame, pd.Series]:
    """Each period's weights and their origin. Where none are listed, the last move with prices."""
    months, step = basket.levels.index, 12 if basket.is_yearly else 1
    periods = pd.date_range(basket.weights.index[0], months[-1], freq=f"{step}MS", name="month")
    weights = basket.weights.fillna(0.0).reindex(periods)
    is_carried = weights.isna().all(axis=1)
    prices = basket.levels.reindex(columns=basket.components).where(lambda level: level > 0)
    links = prices.reindex(periods - pd.DateOffset(months=1)).set_axis(periods)
    growth = (links / links.shift()).fillna(1.0)
    for position in np.flatnonzero(is_carried):
        moved = weights.iloc[position - 1] * growth.iloc[position]
        weights.iloc[position] = 100 * moved / moved.sum()
    return weights, is_carried.map({True: "carried", False: "published"})


def weight_rows(basket: ListedBasket) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of each year, which are means if the weights are monthly, and of each month."""
    weights, origins = every_period(basket)
    monthly = tall((weights > 0) & (not basket.is_yearly), weight_pct=weights)
    means, worst = weights.resample("YS").mean(), origins.resample("YS").min()
    yearly = tall(means > 0, weight_pct=means)
    yearly = yearly.assign(year=yearly["month"].dt.year, origin=yearly["month"].map(worst))
    return yearly.drop(columns="month"), monthly.assign(origin=origins[monthly["month"]].array)


def at_last_months_prices(yearly: pd.DataFrame, levels: pd.DataFrame) -> pd.DataFrame:
    """The weights of each month's changes, from yearly ones. A newcomer links where it enters."""
    before = levels.where(levels > 0).shift()
    links = december_bases(levels).where(lambda level: level > 0)
    links = links.fillna(before.groupby(levels.index.year).transform("first"))
    spread = monthly_weights(yearly, levels.index).reindex(columns=levels.columns, fill_value=0.0)
    return spread * before / links


def mean_change(changes: pd.DataFrame, weights: pd.DataFrame) -> pd.Series:
    counted = weights.reindex_like(changes).where(changes.notna())
    return (changes * counted).sum(axis=1) / counted.sum(axis=1).where(lambda total: total > 0)


def rebuild_monthly(
    headline: pd.Series, levels: pd.DataFrame, moving: pd.DataFrame, listed: pd.DataFrame
) -> pd.DataFrame:
    """Last month's headline times the components' growth, and the weight that had no part in it."""
    changes = percent_change(levels)
    rebuilt = headline.shift() * (1 + mean_change(changes, moving) / 100)
    took_part = changes.reindex_like(listed).notna()
    rows = {
        "published_level": headline,
        "rebuilt_level": rebuilt,
        "error_pct": 100 * (rebuilt / headline - 1),
        "missing_weight_pct": listed.mask(took_part).sum(axis=1),
    }
    return pd.DataFrame(rows).iloc[1:]


def rounding_pct(levels: pd.Series) -> pd.Series:
    """How far a monthly change may be off because two levels were rounded."""
    return 100 * _last_place(levels) / levels


def _last_place(figures: pd.Series | pd.DataFrame, coarsest: int = 1) -> float:
    """The unit to which the figures were rounded, such as 0.01."""
    values = figures.to_numpy()[figures.notna().to_numpy()]
    exact = (n for n in range(coarsest, 5) if (np.abs(values - values.round(n)) < 1e-9).all())
    return 10.0 ** -next(exact, 9)


def excluded_members(
    name: str, economy: Economy, base_year: int, components: list[str], known: Iterable[str]
) -> list[str] | None:
    """The components that an exclusion measure drops. None if it cannot be made of them."""
    exclusion = economy.exclusions[name]
    codes = (*exclusion.without, *exclusion.without_by_base.get(base_year, ()))
    if unknown := sorted(set(exclusion.without) - {*known, *components}):
        raise InputError(
            f"The exclusion measure {name} lists {unknown[0]}, which is no code of the basket. "
            "Correct it in settings.toml."
        )
    dropped: list[str] = []
    for code in codes:
        below = [code] if code in components else _members(code, components)
        # CP0531 begins the bundle CP0531_0532, but is only a part of it.
        below = [c for c in below if c == code or all(p.startswith(code) for p in _covered(c))]
        if not below and code in exclusion.without:
            raise InputError(
                f"The exclusion measure {name} lists {code}, which is neither a component nor the "
                "start of one's code. List the components themselves in settings.toml."
            )
        if not below and any(code.startswith(_covered(c)) for c in components):
            return None
        dropped += below
    return dropped or None
