"""Making a line shorter to write, without changing how it looks."""

import numpy as np

from mrv.arrays import Array


def significance(points: Array, least: float) -> Array:
    """Return for each point the largest tolerance at which the Douglas-Peucker method keeps it, or 0 below `least`."""
    sizes = np.zeros(len(points))
    sizes[[0, -1]] = np.inf
    pending = [(0, len(points) - 1, np.inf)]
    while pending:
        first, last, ceiling = pending.pop()
        if last - first < 2:
            continue
        chord, offsets = points[last] - points[first], points[first + 1 : last] - points[first]
        along = np.clip(offsets @ chord / (chord @ chord or 1.0), 0.0, 1.0)
        distances = np.hypot(*(offsets - along[:, None] * chord).T)
        size, farthest = min(distances.max(), ceiling), first + 1 + int(distances.argmax())
        if size >= least:
            sizes[farthest] = size
            pending += [(first, farthest, size), (farthest, last, size)]
    return sizes


def path_data(points: Array) -> str:
    """Return an SVG path through the points, as steps in whole units. It is empty if they all fall on one spot."""
    whole = np.rint(points).astype(int)
    steps = np.diff(whole, axis=0)
    steps = steps[steps.any(axis=1)]
    if not len(steps):
        return ""
    numbers = " ".join(map(str, steps.ravel().tolist())).replace(" -", "-")
    return f"M{whole[0, 0]} {whole[0, 1]}l{numbers}"
