"""Spatial weight matrices: who is whose neighbour, at each spatial order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import InputError

EARTH_RADIUS_KM = 6371.0088
# The space lag of the national term, at which every other region is a neighbour.
NATIONAL = -1


@dataclass(frozen=True)
class SpatialWeights:
    """`matrices[s][i, j]` is the weight of region j among the neighbours of i at order s.

    Order 0 is the identity. At every other order the diagonal is zero and each row sums to one.
    `stand_ins` lists (order, region, neighbour) wherever a region had no neighbour of its own.
    """

    regions: tuple[str, ...]
    matrices: np.ndarray
    description: str
    stand_ins: tuple[tuple[int, str, str], ...] = ()

    @property
    def orders(self) -> int:
        return len(self.matrices) - 1

    def at(self, space: int) -> np.ndarray:
        """The matrix of a space lag, which may be `NATIONAL`."""
        if space != NATIONAL:
            return self.matrices[space]
        return (1 - self.matrices[0]) / max(len(self.regions) - 1, 1)

    @classmethod
    def from_frame(cls, links: pd.DataFrame, regions: Sequence[str]) -> "SpatialWeights":
        """The matrices that `to_frame` wrote."""
        matrices = np.zeros((links["space_lag"].max() + 1, len(regions), len(regions)))
        matrices[0] = np.eye(len(regions))
        rows, columns = (pd.Index(regions).get_indexer(links[c]) for c in ("region", "neighbour"))
        matrices[links["space_lag"], rows, columns] = links["weight"]
        return cls(tuple(regions), matrices, "stored weights")

    def to_frame(self) -> pd.DataFrame:
        """One row for each link between two regions."""
        order, row, column = np.nonzero(self.matrices[1:])
        names = np.array(self.regions, dtype=object)
        links = list(zip((order + 1).tolist(), names[row], names[column], strict=True))
        frame = pd.DataFrame(links, columns=["space_lag", "region", "neighbour"])
        return frame.assign(
            weight=self.matrices[1:][order, row, column],
            is_stand_in=np.array([link in self.stand_ins for link in links], dtype=bool),
        )


def no_neighbours(regions: Sequence[str]) -> SpatialWeights:
    """Give weights with no neighbours, which make a STARMA an ordinary ARMA."""
    return SpatialWeights(tuple(regions), np.eye(len(regions))[None], "no neighbours")


def distances_km(locations: pd.DataFrame) -> pd.DataFrame:
    """Great-circle distances between the rows of a frame with `latitude` and `longitude`."""
    unplaced = locations.index[locations[["latitude", "longitude"]].isna().any(axis=1)]
    if len(unplaced):
        raise InputError(f"No location for {', '.join(unplaced)}. Give a latitude and longitude.")
    latitude = np.radians(locations["latitude"].to_numpy(float))[:, None]
    longitude = np.radians(locations["longitude"].to_numpy(float))[:, None]
    haversine = (
        np.sin((latitude - latitude.T) / 2) ** 2
        + np.cos(latitude) * np.cos(latitude.T) * np.sin((longitude - longitude.T) / 2) ** 2
    )
    km = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return pd.DataFrame(km, index=locations.index, columns=locations.index)


def distance_bands(
    locations: pd.DataFrame, orders: int, band_km: float | None = None
) -> SpatialWeights:
    """Tunay's (2010) rings: neighbours of order s lie about s bands away and weigh the same.

    The band defaults to the mean distance from a region to the one nearest to it. Ring s runs
    from s - 1/2 to s + 1/2 bands, and the first ring starts at zero.
    """
    km = _distances_to_others(locations)
    band = float(km.min(axis=1).mean()) if band_km is None else band_km
    if not band > 0:
        raise InputError(f"The distance band must be above zero, not {band} km.")
    ring = np.maximum(np.ceil(km / band - 0.5), 1)
    return _standardise(
        locations,
        [ring == order for order in range(1, orders + 1)],
        [np.abs(km - order * band) for order in range(1, orders + 1)],
        f"distance bands of {band:.0f} km",
    )


def nearest_neighbours(locations: pd.DataFrame, orders: int, neighbours: int = 3) -> SpatialWeights:
    """Weigh each region's nearest neighbours as order 1, the next as many as order 2, and so on.

    Parameters
    ----------
    locations : pandas.DataFrame
        A row for each region, with `latitude` and `longitude` in degrees.
    orders : int
        The number of spatial lags.
    neighbours : int
        How many regions each order has.

    Returns
    -------
    SpatialWeights
        A matrix for each order, whose rows sum to one.

    Examples
    --------
    >>> places = {"latitude": [41.0, 39.9, 38.4], "longitude": [29.0, 32.9, 27.1]}
    >>> locations = pd.DataFrame(places, ["İstanbul", "Ankara", "İzmir"])
    >>> weights = underlying.regional.nearest_neighbours(locations, orders=1, neighbours=1)
    >>> weights.to_frame()["neighbour"].tolist()
    ['İzmir', 'İstanbul', 'İstanbul']
    """
    km = _distances_to_others(locations)
    groups = _groups_by_rank(km, orders, neighbours)
    return _standardise(locations, groups, [km] * orders, f"nearest {neighbours} at each order")


def inverse_distance(
    locations: pd.DataFrame, orders: int = 1, power: float = 1.0, neighbours: int | None = None
) -> SpatialWeights:
    """Weights in proportion to 1 / distance ** power.

    The other regions are dealt into the orders by nearness: `neighbours` to each, or else all of
    them in groups of about equal size.
    """
    km = _distances_to_others(locations)
    groups = _groups_by_rank(km, orders, neighbours)
    closeness = (km.min() / km) ** power
    return _standardise(
        locations,
        [group * closeness for group in groups],
        [km] * orders,
        f"inverse distance to the power {power:g}",
    )


def from_matrices(locations: pd.DataFrame, matrices: Sequence[pd.DataFrame]) -> SpatialWeights:
    """The user's own matrices, one for each order, labelled by region on both sides."""
    km = _distances_to_others(locations)
    raw = [_aligned(matrix, locations.index, order) for order, matrix in enumerate(matrices, 1)]
    return _standardise(locations, raw, [km] * len(raw), "the user's matrices")


def _aligned(matrix: pd.DataFrame, regions: pd.Index, order: int) -> np.ndarray:
    subject = f"The weight matrix of order {order}"
    for side, labels in (("row", matrix.index), ("column", matrix.columns)):
        if labels.has_duplicates:
            raise InputError(
                f"{subject} has more than one {side} {labels[labels.duplicated()][0]}."
            )
        if len(absent := regions.difference(labels)):
            raise InputError(f"{subject} has no {side} for {', '.join(absent)}.")
    values = matrix.loc[regions, regions].to_numpy(float)
    if not np.isfinite(values).all() or (values < 0).any():
        raise InputError(f"{subject} must hold only numbers of zero or more.")
    if len(own := regions[np.diag(values) > 0]):
        raise InputError(f"{subject} makes {own[0]} its own neighbour. Set the diagonal to zero.")
    return values


def _distances_to_others(locations: pd.DataFrame) -> np.ndarray:
    if len(locations) < 2:
        raise InputError("Spatial weights need at least two regions.")
    km = distances_km(locations).to_numpy(copy=True)
    np.fill_diagonal(km, np.inf)
    if km.min() == 0:
        first, second = locations.index[np.argwhere(km == 0)[0]]
        raise InputError(f"{first} and {second} have the same location. Give each its own.")
    return km


def _groups_by_rank(km: np.ndarray, orders: int, size: int | None) -> list[np.ndarray]:
    rank = km.argsort(axis=1, kind="stable").argsort(axis=1)
    group = rank * orders // (len(km) - 1) if size is None else rank // size
    return [(group == order) & np.isfinite(km) for order in range(orders)]


def _standardise(
    locations: pd.DataFrame,
    raw: Sequence[np.ndarray],
    misses: Sequence[np.ndarray],
    description: str,
) -> SpatialWeights:
    """Scale each row to sum to one. An empty row gets the region nearest to qualifying.

    A row of zeros would give that region less persistence than the rest, and so a different
    long-run rate, for no reason but its place on the map.
    """
    regions = tuple(locations.index)
    matrices, stand_ins = [np.eye(len(regions))], []
    for order, (links, miss) in enumerate(zip(raw, misses, strict=True), 1):
        matrix = links.astype(float)
        if not matrix.any():
            raise InputError(
                f"No region has a neighbour of order {order} ({description}). Use fewer orders."
            )
        for row in np.flatnonzero(matrix.sum(axis=1) == 0):
            matrix[row, miss[row].argmin()] = 1.0
            stand_ins.append((order, regions[row], regions[miss[row].argmin()]))
        matrices.append(matrix / matrix.sum(axis=1, keepdims=True))
    return SpatialWeights(regions, np.stack(matrices), description, tuple(stand_ins))
