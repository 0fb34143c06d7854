"""The part of the world that a map shows, in Mercator's projection, as on a sea chart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array
from mrv.law.sea_routes import Position
from reports.documents.maps.land import Ring, coastlines
from reports.documents.maps.lines import path_data, significance

WIDTH = 1000
_LOWEST, _HIGHEST = 380, 520
_MARGIN = 0.1  # of the area sailed, on each side
_NARROWEST_DEG = 6.0  # The coastline is too coarse for a closer view.
_FARTHEST_LATITUDE_DEG = 84.0
_COAST_TOLERANCE, _TRACK_TOLERANCE, _SMALLEST_ISLAND = 0.7, 0.6, 2.0


def _northing_deg(latitude_deg: Array) -> Array:
    latitude = np.radians(np.clip(latitude_deg, -_FARTHEST_LATITUDE_DEG, _FARTHEST_LATITUDE_DEG))
    return np.degrees(np.arcsinh(np.tan(latitude)))


@dataclass(frozen=True)
class Frame:
    west_deg: float
    top_deg: float  # as a northing
    scale: float  # units of the picture to a degree of longitude
    height: int

    @classmethod
    def around(cls, positions: Sequence[Position]) -> "Frame":
        """Return a frame that shows all positions. The world is cut in the widest band of longitudes that has none."""
        latitude_deg, longitude_deg = np.array(positions).T
        eastward_deg = np.sort(longitude_deg % 360)
        gaps_deg = np.diff(eastward_deg, append=eastward_deg[0] + 360)
        wide_deg = 360 - gaps_deg.max()
        middle_deg = eastward_deg[gaps_deg.argmax()] - wide_deg / 2
        northing_deg = _northing_deg(latitude_deg)
        tall_deg = np.ptp(northing_deg) * (1 + 2 * _MARGIN)
        shown_deg = min(max(wide_deg * (1 + 2 * _MARGIN), tall_deg * WIDTH / _HIGHEST, _NARROWEST_DEG), 360)
        scale = WIDTH / shown_deg
        height = round(max(tall_deg * scale, _LOWEST))
        top_deg = (northing_deg.max() + northing_deg.min()) / 2 + height / scale / 2
        return cls(float(middle_deg - shown_deg / 2), float(top_deg), float(scale), height)

    def points(self, positions: Sequence[Position]) -> Array:
        latitude_deg, longitude_deg = np.array(positions).T
        return self._projected(latitude_deg, (longitude_deg - self.west_deg) % 360)

    def track(self, positions: Sequence[Position]) -> str:
        """Return a track as an SVG path.

        On a map of the whole world it may leave at one edge and return at the other.
        """
        points = self.points(positions)
        crosses_edge = np.abs(np.diff(points[:, 0])) > 180 * self.scale
        pieces = np.split(points, np.flatnonzero(crosses_edge) + 1)
        return "".join(path_data(piece[significance(piece, _TRACK_TOLERANCE) > 0]) for piece in pieces)

    def land(self) -> str:
        """Return all coastlines in the frame as one SVG path."""
        outlines = []
        for ring in coastlines():
            outlines += [f"{path}z" for path in self._coast(ring) if path]
        return "".join(outlines)

    def _projected(self, latitude_deg: Array, from_west_deg: Array) -> Array:
        return np.column_stack([from_west_deg, self.top_deg - _northing_deg(latitude_deg)]) * self.scale

    def _coast(self, ring: Ring) -> Iterator[str]:
        """Yield the SVG paths of one coastline. There may be two, as it can show at both edges of the map."""
        west_deg, east_deg, south_deg, north_deg = ring.bounds_deg
        if max(east_deg - west_deg, north_deg - south_deg) * self.scale < _SMALLEST_ISLAND:
            return
        for turn_deg in (-360, 0, 360, 720):
            offset_deg = turn_deg - self.west_deg
            if east_deg + offset_deg < 0 or (west_deg + offset_deg) * self.scale > WIDTH:
                continue
            # The projection enlarges a bend more, the nearer it is to a pole.
            kept = ring.size_deg * self.scale > _COAST_TOLERANCE * np.cos(np.radians(ring.latitude_deg))
            points = self._projected(ring.latitude_deg[kept], ring.longitude_deg[kept] + offset_deg)
            points = np.clip(points, 0, (WIDTH, self.height))
            # What lies outside is now pressed against an edge, where only the ends of each stretch are needed.
            points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
            is_between = (points == np.roll(points, 1, axis=0)) & (points == np.roll(points, -1, axis=0))
            points = points[~is_between.any(axis=1)]
            if len(points) > 2:
                yield path_data(points)
