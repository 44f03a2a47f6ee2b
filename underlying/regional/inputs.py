"""Derive the model's rates, places, weights and shares from a spec and its series."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.macro.frequency import RULE
from underlying.macro.panel import Adjuster, Panel
from underlying.macro.transform import transform
from underlying.regional import weights as spatial
from underlying.regional.geography import read_locations, read_matrix
from underlying.regional.spec import Region, RegionalSpec


@dataclass(frozen=True)
class Shares:
    """Each region's share of the total.

    For recovered shares, `rmse` is their error in tracking the national rate.
    """

    values: pd.Series
    origin: str
    rmse: float = np.nan


def rates(spec: RegionalSpec, levels: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Give the regions' rates over every period that any region has, without filling gaps."""
    frame = pd.DataFrame({r.name: _log_changes(r, levels[r.name]) for r in spec.regions})
    return frame.sort_index().asfreq(RULE[spec.frequency]).loc[spec.start :]


def _log_changes(region: Region, series: pd.Series) -> pd.Series:
    """Rates given as percentages are converted, since the outputs add them up as log changes."""
    changes = transform(series, region.transform, region.frequency)
    if region.transform != "level":
        return changes
    if len(impossible := changes[changes <= -100]):
        raise InputError(
            f"{region.name} is {impossible.iloc[0]:g} in {impossible.index[0]:%Y-%m}, but prices "
            'cannot fall by 100% or more. With transform = "level", give percentage changes.'
        )
    return 100 * (changes / 100).apply(np.log1p)


def adjusted_until(
    spec: RegionalSpec, panel: Panel, adjust: Adjuster, period: pd.Timestamp
) -> pd.DataFrame:
    """Adjust the rates for seasonality, using no later period."""
    levels = {region.name: panel.levels[region.name].loc[:period] for region in spec.regions}
    for region in spec.regions:
        if region.seasonal:
            levels[region.name] = adjust(levels[region.name], spec.frequency)
    return rates(spec, levels)


def locate(spec: RegionalSpec, attachments: Mapping[str, bytes]) -> pd.DataFrame:
    """Each region's name and place, which is blank if unknown. A locations file replaces the
    spec's coordinates altogether, so that a misspelt region cannot mix the two."""
    names = [region.name for region in spec.regions]
    if file := spec.locations.file:
        places = read_locations(attachments[file], file, names, spec.locations.key)
    else:
        given = [(region.latitude, region.longitude) for region in spec.regions]
        places = pd.DataFrame(given, names, ["latitude", "longitude"], dtype=float)
    places = places.reindex(pd.Index(names, name="region"))
    return places.assign(name=[region.title for region in spec.regions])


def spatial_weights(
    spec: RegionalSpec, places: pd.DataFrame, attachments: Mapping[str, bytes]
) -> spatial.SpatialWeights:
    chosen = spec.weights
    if chosen.method == "bands":
        return spatial.distance_bands(places, chosen.orders, chosen.band_km)
    if chosen.method == "nearest":
        return spatial.nearest_neighbours(places, chosen.orders, chosen.neighbours or 3)
    if chosen.method == "inverse_distance":
        return spatial.inverse_distance(places, chosen.orders, chosen.power, chosen.neighbours)
    matrices = [read_matrix(attachments[name], name, list(places.index)) for name in chosen.files]
    return spatial.from_matrices(places, matrices)


def shares(spec: RegionalSpec, levels: Mapping[str, pd.Series]) -> Shares:
    """Take the spec's shares, or else fit them to the national series, or else make them equal."""
    given = pd.Series({region.name: region.share for region in spec.regions}, dtype=float)
    if given.notna().all():
        return Shares(given / given.sum(), "given")
    if spec.national is None or spec.national.name not in levels:
        return Shares(given.fillna(1 / len(given)), "equal")
    national = _log_changes(spec.national, levels[spec.national.name])
    return recover_shares(rates(spec, levels), national)


def recover_shares(regional: pd.DataFrame, national: pd.Series) -> Shares:
    """Least squares with shares of zero or more that sum to one."""
    from scipy.optimize import nnls

    gaps = regional.sub(national, axis=0).dropna().to_numpy()
    if len(gaps) < 2 * regional.shape[1]:
        raise InputError(
            f"{len(gaps)} periods are too few to recover {regional.shape[1]} shares from the "
            "national series. Give each region a `share`, or leave out the national series."
        )
    # The error is homogeneous in the shares, so any penalty on their sum finds the same mix.
    mix = nnls(np.vstack([gaps, np.ones(gaps.shape[1])]), np.r_[np.zeros(len(gaps)), 1.0])[0]
    mix /= mix.sum()
    rmse = float(np.sqrt(np.mean((gaps @ mix) ** 2)))
    return Shares(pd.Series(mix, regional.columns), "recovered", rmse)
