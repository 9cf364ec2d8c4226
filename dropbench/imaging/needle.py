"""The dosing needle, which hangs into the picture from its top edge."""

import math
from typing import NamedTuple

import numpy as np

from dropbench.arrays import Floats
from dropbench.imaging.edges import edge_blur, locate


class Needle(NamedTuple):
    x: float  # of its middle, at the top of the picture
    width: float  # across its axis, in pixels
    width_sd: float  # from the scatter and taper of its sides


def find_needle(grey: Floats, apex: Floats) -> Needle | None:
    """The straight dark shaft above the drop's `apex`, if there is exactly one."""
    if apex[1] < 20:
        return None
    top = np.median(grey[2:9], axis=0)
    span = max(3, len(top) // 150)
    step = np.pad(top[2 * span :] - top[: -2 * span], span)
    strong = 0.4 * np.abs(step).max()
    falls, rises = np.flatnonzero(step < -strong), np.flatnonzero(step > strong)
    if not len(falls) or not len(rises) or rises[-1] - falls[0] < 2 * span + 4:
        return None
    # The outermost steps, since a glass needle is bright inside.
    left, right = falls[0] + span, rises[-1] - span
    inside = top[left:right] < (top[falls[0] - span] + top[left:right].min()) / 2
    if inside.mean() < 0.3:
        return None
    rows = np.arange(3.0, min(apex[1], 3 + 3 * (right - left)))
    sides = []
    for x, outward in ((left, -1.0), (right, 1.0)):
        points = np.column_stack([np.full_like(rows, x), rows])
        normals = np.tile([outward, 0.0], (len(rows), 1))
        blur = edge_blur(grey, points[:10], normals[:10], 2 * span)
        reach = min(span + 0.1 * len(rows), 0.4 * (right - left))
        sides.append(locate(grey, points, normals, blur, reach))
    widths = sides[1].points[:, 0] - sides[0].points[:, 0]
    clear = np.minimum(sides[0].contrast, sides[1].contrast) > strong / 2
    even = clear & (np.abs(widths - np.median(widths[:10])) < 1 + 0.01 * widths[0])
    # The shaft ends at the first break; its last stretch is rounded, or wetted.
    count = int(0.8 * np.argmin(np.convolve(np.append(even, [0] * 3), [1] * 3, "valid") > 0))
    shaft = np.flatnonzero(even[:count])
    if len(shaft) < 10:
        return None
    middle = (sides[0].points[shaft, 0] + sides[1].points[shaft, 0]) / 2
    x, slope = np.polynomial.polynomial.polyfit(rows[shaft], middle, 1)
    width = widths[shaft] / math.hypot(1, slope)
    return Needle(float(x), float(width.mean()), float(width.std() / 2))
