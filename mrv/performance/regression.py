"""A linear fit that mistakes cannot pull, that follows slow change, and that never judges a row by itself.

It is a Bayesian regression with heavy-tailed noise. The coefficients begin at what physics expects, so with no rows
it gives the unfitted model and a wide band, and narrows as rows come.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from mrv.arrays import Array, Mask, median

Z_90, _Z_98, _WILDEST = 1.645, 2.326, 1.5
_KNOT_DAYS, _MEMORY_DAYS = 20.0, 365.0
_SPURT = 0.5  # change from knot to knot that does not last, against that which does
_TAILS, _DISCARDED_AT = 4.0, 5.0  # degrees of freedom, and the deviations beyond which a row has no weight
_PRIOR_ROWS, _ROUNDS, _STIFF_ROUNDS = 6.0, 7, 4
_STIFF, _LASTING_SIZES, _PASSING_SIZES = (0.3, 0.1), (1.0, 1.5), (0.2, 0.5, 1.0, 2.0)
_SIZE_DEVIATIONS = (0.4, 1.0)  # of their logarithms


@dataclass(frozen=True)
class Term:
    values: Array
    mean: float  # of its coefficient, before any row is seen
    deviation: float


@dataclass(frozen=True)
class Fit:
    """For each row. One that took part has the values of the fit without it."""

    mean: Array
    deviation: Array  # of a new observation, such that 90 % lie within Z_90 of them
    level: Array  # the constant and the slow change
    coefficients: dict[str, float]
    rows: int  # that took part
    noise: float
    wildness: float  # how much further out its worst rows lie than normal ones would


@dataclass(frozen=True)
class _Prior:
    """On the terms' coefficients, and on the modes of the level's change. All are independent."""

    deviations: Array
    lasting: Array  # each mode's variance in the slow change
    drift: float

    def precision(self, sizes: tuple[float, float] = (1.0, 1.0)) -> Array:
        """`sizes` are those of the lasting and the passing change, against what is usual."""
        change = sizes[0] ** 2 * self.lasting + (_SPURT * sizes[1]) ** 2
        return np.concatenate([self.deviations**-2.0, 1 / (self.drift**2 * change)])

    def likeliest(self, information: Array, pull: Array) -> Array:
        """The precision for as much change as this ship's rows show, unless they say little."""
        sizes = list(product(_LASTING_SIZES, _PASSING_SIZES))
        precisions = np.array(list(map(self.precision, sizes)))
        both = precisions[:, None] * np.eye(len(pull)) + information
        fitting = np.linalg.solve(both, pull) @ pull + np.log(precisions).sum(axis=1) - np.linalg.slogdet(both)[1]
        return precisions[np.argmax(fitting - np.sum(np.square(np.log(sizes) / _SIZE_DEVIATIONS), axis=1))]


def _modes(days: Array) -> tuple[Array, Array]:
    """The level runs between knots 20 days apart. Gives each row's share in each mode, and the modes' variances."""
    position = days / _KNOT_DAYS
    before = np.floor(position)
    knots = np.union1d(before, before + 1)
    shares, rows, first = np.zeros((len(days), len(knots))), np.arange(len(days)), np.searchsorted(knots, before)
    shares[rows, first], shares[rows, first + 1] = 1 - (position - before), position - before
    variances, modes = np.linalg.eigh(np.exp(-np.abs(knots[:, None] - knots) * _KNOT_DAYS / _MEMORY_DAYS))
    return shares @ modes, variances


def fit(
    target: Array,
    terms: Mapping[str, Term],
    days: Array,
    used: Mask,
    *,
    noise: float,
    drift: float,
    spread: Array,
    extra: Array,
) -> Fit:
    """`terms` begins with the constant. `noise` and `drift` are the usual deviations of a row and of a year.

    A row's own deviation is the fitted noise times its `spread`, with `extra` beside it.
    """
    count, used = len(terms), used & np.isfinite(target)
    shares, lasting = _modes(days)
    design = np.column_stack([*(term.values for term in terms.values()), shares])
    start = np.append([term.mean for term in terms.values()], np.zeros(len(lasting)))
    prior = _Prior(np.array([term.deviation for term in terms.values()]), lasting, drift)
    precision = prior.precision(_STIFF if used.any() else (1.0, 1.0))

    rows, left = design[used], (target - design @ start)[used]
    columns = np.ascontiguousarray(rows.T)
    residual, scale, doubt = left - (median(left) if len(left) else 0), noise, np.zeros(len(left))
    own_spread, own_extra = spread[used], extra[used] ** 2
    for turn in range(_ROUNDS if used.any() else 1):
        scale = _scale(residual, own_spread, own_extra + doubt, noise)
        variance = (scale * own_spread) ** 2 + own_extra
        squared = residual**2 / (variance + doubt)
        weight = (_TAILS + 1) / (_TAILS + squared) * (squared < _DISCARDED_AT**2) / variance
        weighted = columns * weight
        information, pull = weighted @ rows, weighted @ left
        # The level is held stiff until the mistakes stand out, or it would follow a run of them.
        if turn == _STIFF_ROUNDS:
            precision = prior.likeliest(information, pull)
        covariance = np.linalg.inv(np.diag(precision) + information)
        change, own = covariance @ pull, np.einsum("ji,ji->i", covariance @ columns, columns)
        kept = np.maximum(1 - own * weight, 1e-9)  # one less the row's pull on its own fitted value
        residual, doubt = (left - rows @ change) / kept, own / kept

    coefficients = start + change
    mean, unsure = design @ coefficients, np.einsum("ij,ij->i", design @ covariance, design)
    mean[used], unsure[used] = target[used] - residual, doubt
    own_variance = (scale * spread) ** 2 + extra**2
    stretch, wildness = _tails(np.abs(residual) / np.sqrt(own_variance[used] + doubt))
    return Fit(
        mean,
        np.sqrt(stretch**2 * own_variance + unsure),
        coefficients[0] + shares @ coefficients[count:],
        dict(zip(terms, coefficients.tolist(), strict=False)),
        int(used.sum()),
        scale,
        wildness,
    )


def _scale(residual: Array, spread: Array, other_variance: Array, prior: float) -> float:
    """From the median, which mistakes hardly move. A few rows do not overrule what is usual."""
    if not len(residual):
        return prior
    seen = median(np.square(residual / spread)) / 0.4549 - median(other_variance / spread**2)
    share = len(residual) / (len(residual) + _PRIOR_ROWS)
    return float(max(seen, (prior / 5) ** 2) ** (share / 2) * prior ** (1 - share))


def _tails(deviations: Array) -> tuple[float, float]:
    """Real errors are not normal. Gives the stretch at which the band holds 90 % of the rows, and their wildness."""
    if not len(deviations):
        return 1.0, _WILDEST
    share = len(deviations) / (len(deviations) + 5 * _PRIOR_ROWS)
    # Rows that are plainly mistakes say nothing about how wild the sound ones are.
    sound = deviations[deviations <= max(_DISCARDED_AT * 1.4, deviations.min())]
    most, nearly_all = np.maximum(np.quantile(sound, (0.9, 0.98)), 1e-9)
    wildness = np.clip(nearly_all / most / (_Z_98 / Z_90), 1.0, _WILDEST)
    return float(np.clip(most / Z_90, 0.8, 2.0) ** share), float(wildness)
