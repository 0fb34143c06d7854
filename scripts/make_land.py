"""Makes reports/documents/maps/land.npz from Natural Earth's land at 1:50 million.

It reads version 4.1.0, which is in the public domain.

npm pack world-atlas@2.0.2 && tar -xzf world-atlas-2.0.2.tgz
python -m scripts.make_land package/land-50m.json
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mrv.arrays import Array
from reports.documents.maps.land import LAND_FILE, UNITS_PER_DEGREE
from reports.documents.maps.lines import significance

_LEAST_DEG = 0.005


def rings(topology: dict[str, Any]) -> Iterator[Array]:
    """Longitudes and latitudes. A ring that crosses the date line runs on beyond 180°."""
    scale, offset = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + offset for arc in topology["arcs"]]
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        for numbers in polygon:
            ring = np.concatenate([arcs[number] if number >= 0 else arcs[~number][::-1] for number in numbers])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            ring[:, 0] -= 360 * round((ring[:, 0].min() + ring[:, 0].max()) / 720)
            if abs(ring[-1, 0] - ring[0, 0]) > 180:  # Antarctica is closed by way of the pole.
                ring = np.vstack([ring, [ring[-1, 0], -90], [ring[0, 0], -90], ring[0]])
            if ring[:, 1].max() > -89:
                yield ring


def main(source: Path) -> None:
    points, sizes = [], []
    for ring in rings(json.loads(source.read_text())):
        size_deg = significance(ring, _LEAST_DEG)
        if np.count_nonzero(size_deg) > 3:
            points.append(np.rint(ring[size_deg > 0] * UNITS_PER_DEGREE).astype(np.int16))
            sizes.append(np.minimum(np.ceil(size_deg[size_deg > 0] * UNITS_PER_DEGREE), 255).astype(np.uint8))
    np.savez_compressed(
        LAND_FILE,
        points=np.concatenate(points).T.copy(),
        sizes=np.concatenate(sizes),
        ends=np.cumsum([len(ring) for ring in points], dtype=np.int32),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
