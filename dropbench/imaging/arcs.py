"""Propose where a drop might be: edges that curve over the top of something dark.

A needle's tip curves under it, a plate does not curve, and the glint inside a drop curves round
something bright, so none of them is proposed.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from dropbench.arrays import Floats

_MIN_LENGTH = 14  # pixels of the reduced picture
_WOBBLE = math.radians(7)  # an edge that turns back by more than this has a corner
_MOST = 12


class Arc(NamedTuple):
    """Edge points from left to right over the top, and the slope angle φ at either end."""

    points: Floats
    start: float
    end: float


def propose(grey: Floats, reduction: int) -> list[Floats]:
    """Rough (x, y) points on each possible drop, longest first, found at 1/`reduction` size."""
    height, width = (n // reduction for n in grey.shape)
    if min(height, width) < 8:
        return []
    whole = grey[: height * reduction, : width * reduction]
    small = cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)
    arcs = [arc for chain in _chains(small) for arc in _convex_runs(*chain)]
    arcs = sorted(arcs, key=lambda arc: -len(arc.points))[: 3 * _MOST]
    arcs += [
        Arc(np.vstack([left.points, right.points]), left.start, right.end)
        for left in arcs
        for right in arcs
        if _one_cap(left, right)
    ]
    caps = [arc.points for arc in arcs if arc.start < -_WOBBLE / 2 and arc.end > _WOBBLE / 2]
    return [(cap + 0.5) * reduction - 0.5 for cap in sorted(caps, key=len, reverse=True)[:_MOST]]


def _chains(small: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Unbroken edges, walked with the dark side on the right, and their slope angles."""
    smooth = cv2.GaussianBlur(small, (0, 0), 1.2)
    gx, gy = cv2.Sobel(smooth, cv2.CV_32F, 1, 0), cv2.Sobel(smooth, cv2.CV_32F, 0, 1)
    steepness = cv2.magnitude(gx, gy)
    gain = 20000 / max(float(steepness.max()), 1e-6)
    strong = max(3000.0, min(6 * gain * float(np.median(steepness[::4, ::4])), 12000.0))
    dx, dy = (gx * gain).astype(np.int16), (gy * gain).astype(np.int16)
    edges = cv2.Canny(dx, dy, strong / 2, strong, L2gradient=True)
    contours, _ = cv2.findContours(edges, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    for contour in sorted(contours, key=len, reverse=True)[: 4 * _MOST]:
        pixels = contour[:, 0].astype(int)
        across, down = gx[pixels[:, 1], pixels[:, 0]], gy[pixels[:, 1], pixels[:, 0]]
        # A contour runs along a thin line and back again; keep the way that has dark on the right.
        chord = np.roll(pixels, -2, axis=0) - np.roll(pixels, 2, axis=0)
        forward = chord[:, 1] * across - chord[:, 0] * down > 0
        first = int(pixels[:, 1].argmax() if forward.all() else forward.argmin())
        order = np.roll(np.arange(len(pixels)), -first)
        for piece in np.split(order, np.flatnonzero(np.diff(forward[order])) + 1):
            if len(piece) >= _MIN_LENGTH and forward[piece[0]]:
                slope = np.unwrap(np.arctan2(across[piece], -down[piece]))
                smoothed = np.convolve(np.pad(slope, 3, "edge"), np.ones(7) / 7, "valid")
                yield pixels[piece].astype(float), smoothed


def _convex_runs(points: Floats, slope: Floats) -> Iterator[Arc]:
    """Stretches along which the edge keeps turning round the dark side."""
    first = 0
    while first < len(slope):
        ahead = slope[first:]
        turned_back = np.flatnonzero(np.maximum.accumulate(ahead) - ahead > _WOBBLE)
        run = ahead[: turned_back[0]] if len(turned_back) else ahead
        top = int(run.argmax())
        bottom = int(run[: top + 1].argmin())
        if top - bottom >= _MIN_LENGTH and run[top] - run[bottom] > _WOBBLE:
            turned = run[bottom : top + 1]
            turned = turned - 2 * math.pi * round((run[top] + run[bottom]) / (4 * math.pi))
            yield Arc(points[first + bottom : first + top + 1], turned[0], turned[-1])
            # Lower down, the edge may run on round a corner, into a reflection or a bright plate.
            upper = np.flatnonzero(np.abs(turned) < math.radians(85))
            if _MIN_LENGTH <= len(upper) < len(turned):
                yield Arc(points[first + bottom + upper], turned[upper[0]], turned[upper[-1]])
        first += len(run)


def _one_cap(left: Arc, right: Arc) -> bool:
    """Whether two arcs could be the flanks of one drop, with dust or a needle between them."""
    dx, dy = right.points[0] - left.points[-1]
    return (
        left.start < -_WOBBLE
        and right.end > _WOBBLE
        and left.end < right.start + 6 * _WOBBLE
        and left.end < 4 * _WOBBLE
        and right.start > -4 * _WOBBLE
        and 0 < dx < len(left.points) + len(right.points)
        and abs(dy) < 3 + dx / 3
    )
