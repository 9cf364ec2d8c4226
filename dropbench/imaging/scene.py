"""Find the drop and the surface under it in a backlit photograph."""

from dataclasses import dataclass

import numpy as np

from dropbench.arrays import Floats, Mask
from dropbench.errors import DropbenchError
from dropbench.imaging.base import find_base
from dropbench.imaging.edges import brightness, edge_bias, footprint
from dropbench.imaging.follow import Drop, grow
from dropbench.imaging.needle import Needle, find_needle
from dropbench.imaging.search import find_drops
from dropbench.shape.geometry import Baseline, Outline

Region = tuple[int, int, int, int]  # left, top, right, bottom; the last two are not included

_SMALL = 40  # pixels


@dataclass(frozen=True, eq=False)
class Scene:
    """What a photograph shows, in its pixel coordinates."""

    grey: Floats
    edge: Floats  # (x, y) points of the drop's outline, from left to right
    outline: Outline  # a first fit to them
    blur: float  # standard deviation across the edge, in pixels
    bias_sd: float  # how far all of the edge may be misplaced, in or out, in pixels
    baseline: Baseline | None  # None if the frame cuts the drop above it
    baseline_from: str | None  # "surface", "reflection" or "user"
    needle: Needle | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def find_scene(
    grey: Floats, region: Region | None = None, baseline: Baseline | None = None
) -> Scene:
    """Trace the most prominent sessile drop within `region`, down to the baseline."""
    left, top, right, bottom = region or (0, 0, grey.shape[1], grey.shape[0])
    view, corner = grey[top:bottom, left:right], np.array([left, top])
    drops = [drop.shifted(corner) for drop in find_drops(view)]
    if not drops:
        raise DropbenchError(
            "no sessile drop found, dark against a bright background and not hanging; "
            "if there is one, pass region=(left, top, right, bottom) around it"
        )
    drop, needle, warnings = drops[0], find_needle(grey, drops[0].outline.apex), []
    if len(drops) > 1:
        if needle:
            drop = drops[int(np.argmin([abs(other.outline.x0 - needle.x) for other in drops]))]
        warnings.append(
            f"there are {len(drops)} drops; the one at x = {drop.outline.x0:.0f} px is measured, "
            "and region=(left, top, right, bottom) picks another"
        )
    if region:  # one that is drawn tightly may leave out the base
        drop = grow(grey, drop) or drop
    base = find_base(grey, drop, baseline)
    edge, normals, hidden = _trace(grey, view, corner, drop, base.line)
    warnings += _doubts_about_edge(edge, hidden, needle)
    return Scene(
        grey, edge, drop.outline, drop.blur, edge_bias(grey, edge, normals, drop.blur),
        base.line, base.origin, needle, (*warnings, *base.warnings), base.notes,
    )  # fmt: skip


def _doubts_about_edge(edge: Floats, hidden: float, needle: Needle | None) -> list[str]:
    doubts = []
    if (width := np.ptp(edge[:, 0])) < _SMALL:
        doubts.append(f"the drop is only {width:.0f} px wide; make sure that it is not dust")
    top = edge[edge[:, 1] < np.median(edge[:, 1]), 0]
    if needle and top.min() < needle.x < top.max():
        gaps = np.diff(top)
        at_needle = np.abs((top[1:] + top[:-1]) / 2 - needle.x) < needle.width
        if (gaps[at_needle] > 0.7 * needle.width).any():
            doubts.append("the needle touches the drop, so the Young-Laplace shape may not hold")
    if hidden > 0.08:
        doubts.append(f"{hidden:.0%} of the outline is hidden or out of view")
    return doubts


def _trace(
    grey: Floats, view: Floats, corner: Floats, drop: Drop, baseline: Baseline | None
) -> tuple[Floats, Floats, float]:
    """Edge points one pixel apart, their normals, and the fraction of places that showed none."""
    ends = drop.outline.contacts(baseline) if baseline else drop.ends
    points, normals = drop.outline.between(ends, int(np.ptp(ends)) + 1)
    if baseline:
        clear = _clear_of_plate(grey, drop, baseline, points, normals)
        points, normals = points[clear], normals[clear]
    edges, _ = drop.trace(view, points - corner, normals)
    found = edges.contrast > drop.faintest  # also where it strays: the residuals must show that
    if found.sum() < 20:
        raise DropbenchError("too little of the drop's outline shows above the baseline")
    return edges.points[found] + corner, normals[found], 1 - float(found.mean())


def _clear_of_plate(
    grey: Floats, drop: Drop, baseline: Baseline, points: Floats, normals: Floats
) -> Mask:
    """Which of the outline's points are far enough from the plate for blur not to mix the two."""
    width = footprint(drop.blur)
    facing, heights = normals @ baseline.normal, -baseline.depth(points)
    from_corner = np.minimum(np.arange(len(points)), np.arange(len(points))[::-1])
    # An overhang sees the plate outside it. A flat drop has the plate inside its thin rim, which
    # matters as far as the plate is brighter than the drop.
    beside = baseline.along(points[[0, -1]]) + 4 * width * np.array([-1, 1])
    plate = brightness(grey, baseline.shifted(3 * width).at(beside))
    inside = np.fmin.reduce(brightness(grey, points - 3 * width * normals))
    step = np.fmax.reduce([*(plate - inside), 0]) / drop.contrast
    margin = np.where(facing > 0, 2.5 + facing, -facing * 4 * min(1, (4 * step) ** 0.5))
    return (heights > margin * width) & (from_corner > 2.5 * width)
