"""Identification by sign restrictions (Uhlig, 2005), on a stack of fits.

A shock of one standard deviation is the Cholesky factor times a unit vector. The vectors are
drawn evenly over the sphere, and those whose responses have the signs asked for are admitted.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from underlying.errors import EstimationError
from underlying.favar import kernel
from underlying.favar.kernel import Design, Fit

# This many shocks give a steady median, and all their responses still fit in memory.
MOST_KEPT = 1000


@dataclass(frozen=True)
class Restrictions:
    """Each restricted series has a column in the panel, a sign, and a flag for cumulation."""

    columns: np.ndarray
    signs: np.ndarray
    cumulate: np.ndarray
    months: int
    candidates: int


def all_admitted(
    fit: Fit, design: Design, rules: Restrictions, rng: np.random.Generator
) -> tuple[Fit, float]:
    """One fit with an `impact` for each admitted shock, and the share that was admitted."""
    admitted = _admitted(_constraints(fit, design, rules)[0], rules.candidates, rng)
    if not len(admitted):
        raise EstimationError(
            f"None of {rules.candidates} candidate shocks has the signs asked for. Restrict fewer "
            "series, or set fewer `restrict_months` or more `candidates`."
        )
    return _rotated(fit, design, admitted[:MOST_KEPT]), len(admitted) / rules.candidates


def at_random(fit: Fit, rng: np.random.Generator, design: Design, rules: Restrictions) -> Fit:
    """Give each fit one of its admitted shocks at random, and drop a fit that admits none."""
    found = [
        _admitted(rows, rules.candidates, rng)[:1] for rows in _constraints(fit, design, rules)
    ]
    kept = np.array([len(vectors) > 0 for vectors in found])
    remaining = Fit(*(getattr(fit, field.name)[kept] for field in fields(fit)))
    return _rotated(remaining, design, np.concatenate(found))


def _constraints(fit: Fit, design: Design, rules: Restrictions) -> np.ndarray:
    """Give each draw's restrictions as columns.

    A shock is admitted if its product with every column is positive.
    """
    shocks = np.moveaxis(fit.impact, -1, 0)
    states = [kernel.propagate(fit, design, shock, rules.months - 1) for shock in shocks]
    paths = np.stack(states, axis=1) @ fit.loadings[:, None, 1:, rules.columns]
    signed = np.where(rules.cumulate, paths.cumsum(axis=2), paths) * rules.signs
    return signed.reshape(*signed.shape[:2], -1)


def _admitted(constraints: np.ndarray, candidates: int, rng: np.random.Generator) -> np.ndarray:
    vectors = rng.standard_normal((candidates, len(constraints)))
    # A shock and its opposite are one shock, so each is turned to meet the first restriction.
    vectors *= np.sign(vectors @ constraints[:, :1])
    vectors = vectors[(vectors @ constraints > 0).all(axis=1)]
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _rotated(fit: Fit, design: Design, vectors: np.ndarray) -> Fit:
    """Put each vector's shock in the instrument's place. The other shocks have no meaning."""
    basis, length = np.linalg.qr(vectors[..., None], mode="complete")
    rotation = np.roll(basis * length[:, :1], design.instrument, axis=-1)
    return replace(fit, impact=fit.impact @ rotation)
