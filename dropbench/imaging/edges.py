"""Place a dark-to-bright edge to a fraction of a pixel, along given normals.

The edge is where the brightness climbs fastest. Only the local contrast enters, so uneven light
does not move it as it moves a threshold.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import map_coordinates

from dropbench.arrays import Floats


class Edges(NamedTuple):
    points: Floats  # (x, y) rows
    offsets: Floats  # from the expected points, along their normals
    contrast: Floats  # the rise in brightness; 0 where there is no edge, or it is out of the frame


def brightness(grey: Floats, points: Floats) -> Floats:
    """The picture at (x, y) points held in the last axis; NaN outside the frame."""
    return map_coordinates(grey, [points[..., 1], points[..., 0]], order=1, cval=math.nan)


def rise(grey: Floats, points: Floats, directions: Floats, width: float) -> Floats:
    """The gain in brightness from `width` pixels before each point to as far beyond it."""
    step = width * directions
    return brightness(grey, points + step) - brightness(grey, points - step)


def footprint(blur: float) -> float:
    """Standard deviation, in pixels, of the patch that decides one edge point."""
    return math.hypot(blur, _smoothing(blur))


def locate(
    grey: Floats,
    points: Floats,
    normals: Floats,
    blur: float,
    reach: float,
    *,
    nearest: bool = True,
) -> Edges:
    """The edge within `reach` of each point: the strongest, with a bonus for being `nearest`."""
    sigma = _smoothing(blur)
    spacing = sigma / 2
    last = math.ceil(reach / spacing) + 1
    places = spacing * np.arange(-last, last + 1)
    taps = spacing * np.arange(-last - 6, last + 7)
    lag = (taps[:, None] - places) / sigma
    kernel = lag * np.exp(-(lag**2) / 2) * (np.abs(lag) < 3.01)
    kernel *= footprint(blur) / sigma * spacing / sigma  # so that a step gives its own height
    profiles = _profiles(grey, points, normals, taps)
    outside = np.isnan(profiles)
    rises = np.where(outside, 0.0, profiles) @ kernel
    rises[outside @ (kernel != 0).astype(float) > 0] = np.nan

    before, middle, after = rises[:, :-2], rises[:, 1:-1], rises[:, 2:]
    peaks = np.where((middle >= before) & (middle > after) & (middle > 0), middle, 0.0)
    bonus = np.exp(-((places[1:-1] / reach) ** 2)) if nearest else 1.0
    pick = np.arange(len(points)), (peaks * bonus).argmax(axis=1)
    contrast = peaks[pick]
    # The peak of a blurred step is a Gaussian, whose logarithm is a parabola.
    low, top, high = (np.log(np.fmax(side[pick], 1e-9)) for side in (before, middle, after))
    shift = (high - low) / (2 * np.maximum(2 * top - low - high, 1e-9))
    offsets = np.where(contrast > 0, places[1:-1][pick[1]] + spacing * shift, 0.0)
    return Edges(points + offsets[:, None] * normals, offsets, contrast)


def edge_blur(grey: Floats, points: Floats, normals: Floats, reach: float) -> float:
    """Standard deviation, in pixels, of the blur across the edge that runs near the points."""
    thin = slice(None, None, len(points) // 60 + 1)
    points, normals, blur = points[thin], normals[thin], 1.0
    spacing = max(0.5, reach / 30)
    taps = spacing * np.arange(-60, 61)
    for _ in range(2):  # a soft edge is found poorly until its blur is roughly known
        found = locate(grey, points, normals, blur, reach, nearest=False)
        profiles = _profiles(grey, found.points, normals, taps)[found.contrast > 0]
        if not len(profiles):
            break
        slope = np.nan_to_num(np.diff(profiles)).sum(axis=0)
        slope = slope[60:] + slope[59::-1]
        if slope[0] <= 0:
            break
        below = int(np.argmax(np.append(slope, 0) < slope[0] / 2))
        upper, lower = np.append(slope, 0)[below - 1 : below + 1]
        half_width = spacing * (below - 0.5 + (upper - slope[0] / 2) / (upper - lower))
        blur = float(half_width / 1.1774)
        if blur < 1.5:
            break
    return blur


def lopsidedness(grey: Floats, points: Floats, normals: Floats, blur: float) -> float:
    """How far the middle of the blur lies to the bright side of these edge points, in pixels."""
    taps = np.linspace(-3, 3, 37) * footprint(blur)
    slope = np.nan_to_num(np.diff(_profiles(grey, points[::4], normals[::4], taps))).sum(axis=0)
    slope = np.maximum(slope, 1e-12)
    return float(slope @ (taps[1:] + taps[:-1]) / (2 * slope.sum()))


def edge_bias(grey: Floats, points: Floats, normals: Floats, blur: float) -> float:
    """Standard uncertainty, in pixels, of an offset that is common to all of these edge points.

    A linear camera blurs an edge evenly to both sides. Gamma and overexposure make it lopsided, and
    move its steepest point by several times that much: the factor is from synthetic photographs.
    """
    lopsided = min(7 * abs(lopsidedness(grey, points, normals, blur)), 0.5 * footprint(blur))
    return math.hypot(0.1 * footprint(blur), lopsided)


def _smoothing(blur: float) -> float:
    return max(1.0, 0.8 * blur)


def _profiles(grey: Floats, points: Floats, normals: Floats, taps: Floats) -> Floats:
    return brightness(grey, points[:, None] + taps[:, None] * normals[:, None])
