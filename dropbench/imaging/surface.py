"""The baseline as the edge of the plate, to both sides of the drop."""

import math
from dataclasses import replace

import numpy as np

from dropbench.arrays import Floats, Mask
from dropbench.imaging.edges import edge_blur, footprint, locate, lopsidedness, rise
from dropbench.imaging.follow import Drop
from dropbench.shape.geometry import Baseline
from dropbench.shape.noise import effective_sd, robust_sd


def surface_line(grey: Floats, drop: Drop, feet: Floats) -> Baseline | None:
    """The straight edge near the two `feet`, where the outline was lost; None if there is none.

    Only the plate near the drop is used, and less of it if it bends, steps or ends even there.
    """
    dx, dz = feet[1] - feet[0]
    if abs(dz) >= dx:
        return None
    extent = max(40.0, 0.25 * drop.length)
    lines = (_line_within(grey, drop, Baseline.through(feet), extent / k) for k in (1, 4))
    return next(filter(None, lines), None)


def higher_line(grey: Floats, drop: Drop, line: Baseline) -> float | None:
    """Height over `line` of another sharp surface that meets the drop on both sides, if any.

    It is the top of a thin or shiny sample, or else the far edge of the plate.
    """
    width = footprint(drop.blur)
    heights = np.arange(3 * width, -0.7 * float(line.depth(drop.outline.apex)), width / 2)
    outline = line.along(drop.outline.between(drop.ends, 50)[0])
    away = 3 * width + np.linspace(0, 30 * width, 30)
    seen = np.ones(len(heights), bool)
    for along in (outline.min() - away, outline.max() + away):
        points = line.at(along) - heights[:, None, None] * line.normal
        near, far = (
            np.median(np.nan_to_num(rise(grey, points, -line.normal, k * width)), axis=1)
            for k in (1, 2)
        )
        # A sharp step has done most of its rising close by; a blurred horizon has not.
        seen &= (near > 0.7 * drop.faintest) & (near > 0.7 * far)
    return float(heights[seen].mean()) if seen.any() else None


def _line_within(grey: Floats, drop: Drop, line: Baseline, extent: float) -> Baseline | None:
    """The straight edge near a guess at it, from `extent` pixels on each side of the drop."""
    reach, blur = 5 * footprint(drop.blur) + 0.02 * drop.length, drop.blur
    for wide in (True, False):
        along = _beside(drop, line, blur, extent)
        points, up = line.at(along), np.tile(-line.normal, (len(along), 1))
        if not wide:
            blur = edge_blur(grey, points, up, reach)
        edges = locate(grey, points, up, max(blur, drop.blur), reach, nearest=not wide)
        seen = edges.contrast > drop.faintest / 2
        inside = ((points >= 0) & (points <= np.array(grey.shape[::-1]) - 1)).all(axis=1)
        if seen.sum() < max(10, 0.5 * inside.sum()):
            return None
        along, depth = along[seen], -edges.offsets[seen]
        (height, slope), used = _robust_line(along, depth)
        line = replace(line.shifted(height), tilt=line.tilt + math.atan(slope))
        residuals = (depth - height - slope * along)[used]
        reach = 2 + blur + 4 * robust_sd(residuals)
    if residuals.std() > 1 + 0.01 * drop.length:
        return None
    design = np.vstack([np.ones_like(residuals), along[used]])
    fit_sd = effective_sd(residuals, design) * np.sqrt(np.diag(np.linalg.inv(design @ design.T)))
    # A plate that is softer than the drop shows its front or back edge, out of focus, and not the
    # contact line. That lies somewhere in the blur, and more often in the bright half, because
    # cameras look slightly down on the plate and not up at it.
    defocus = math.sqrt(max(blur**2 - (1.25 * drop.blur) ** 2, 0))
    rounding = _rounding(edges.points[seen][used, 1])
    own_bias = 0.05 * blur  # most of the edge's bias is shared with the drop, and counted there
    height_sd = math.hypot(fit_sd[0], _roughness(residuals), 0.75 * defocus, rounding, own_bias)
    # Defocus makes a long ramp, whose middle means more than its steepest point.
    middle = lopsidedness(grey, edges.points[seen][used], up[seen][used], blur) * defocus / blur
    line = replace(line, height_sd=height_sd, tilt_sd=float(fit_sd[1]))
    return line.shifted(-middle - defocus / 2)


def _beside(drop: Drop, line: Baseline, blur: float, extent: float) -> Floats:
    """Distances along the line, on both sides, at which the drop leaves a clear view of it."""
    clearance = 3 * footprint(max(blur, drop.blur))
    outline = drop.outline.between(drop.outline.contacts(line), 400)[0]
    low = line.along(outline[line.depth(outline) > -2 * clearance])
    if not len(low):
        low = line.along(outline[[0, -1]])
    away = clearance + np.linspace(0, extent, min(int(extent), 200))
    return np.concatenate([low.min() - away[::-1], low.max() + away])


def _robust_line(along: Floats, depth: Floats) -> tuple[Floats, Mask]:
    """Height and slope by least median of squares, polished on the points that agree with it."""
    picks = np.linspace(0, len(along) - 1, 16).astype(int)
    first, second = (picks[k] for k in np.triu_indices(len(picks), 4))
    slopes = (depth[second] - depth[first]) / np.maximum(along[second] - along[first], 1e-9)
    misses = np.abs(depth - depth[first, None] - slopes[:, None] * (along - along[first, None]))
    residuals = misses[np.quantile(misses, 0.6, axis=1).argmin()]
    for _ in range(3):
        used = np.abs(residuals) <= max(3 * robust_sd(residuals), 0.7)
        line = np.polynomial.polynomial.polyfit(along[used], depth[used], 1)
        residuals = depth - line[0] - line[1] * along
    return line, used


def _roughness(residuals: Floats) -> float:
    """How far the plate under the two contact points may lie from its mean line.

    The product of residuals some way apart keeps the bumps and cancels the noise.
    """
    return math.sqrt(max(float(np.mean(residuals[4:] * residuals[:-4])), 0) / 2)


def _rounding(rows: Floats) -> float:
    """A level edge with no grey pixel may have been rounded to its row from anywhere within one."""
    return 12**-0.5 if np.mean(np.abs(rows % 1 - 0.5) < 0.005) > 0.8 and np.ptp(rows) < 0.5 else 0.0
