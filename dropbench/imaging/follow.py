"""Grow a rough arc into a drop: fit an outline, and follow it as far as the picture agrees."""

import math
from typing import NamedTuple

import numpy as np

from dropbench.arrays import Floats, Mask
from dropbench.errors import DropbenchError
from dropbench.imaging.edges import Edges, edge_blur, footprint, locate
from dropbench.shape.geometry import Outline
from dropbench.shape.least_squares import fit_outline
from dropbench.shape.noise import robust_sd
from dropbench.shape.solver import Tilt

_UPRIGHT = Tilt(0.0, math.radians(1))


class Drop(NamedTuple):
    """An outline that the picture bears out between the arc lengths `ends`."""

    outline: Outline
    ends: Floats
    blur: float  # of its edge, in pixels
    contrast: float  # typical of its edge
    faintest: float  # less contrast than this is no edge

    @property
    def length(self) -> float:
        """Of the outline between its ends, in pixels."""
        return float(np.ptp(self.ends))

    @property
    def tolerance(self) -> float:
        """How far, in pixels, a real edge may stray from the outline and still be this drop's."""
        return max(0.8, 0.4 * self.blur, 0.002 * self.length)

    @property
    def prominence(self) -> float:
        return self.length * math.sqrt(self.contrast)

    @property
    def feet(self) -> Floats:
        """The two points at which the outline was lost."""
        return self.outline.at(self.ends)[0]

    def shifted(self, by: Floats) -> "Drop":
        return self._replace(outline=self.outline.nudged(np.array([0, 0, *by, 0])))

    def trace(self, grey: Floats, points: Floats, normals: Floats) -> tuple[Edges, Mask]:
        """The edge near expected points, and which of them it confirms."""
        edges = locate(grey, points, normals, self.blur, 2 * self.tolerance + 1)
        return edges, (edges.contrast > self.faintest) & (np.abs(edges.offsets) < self.tolerance)


def follow(grey: Floats, arc: Floats, reduction: int) -> Drop | None:
    """The drop to which a proposed arc belongs, or None if no Laplace outline explains it."""
    try:
        drop = _seed(grey, arc, reduction)
        return drop and grow(grey, drop)
    except DropbenchError:
        return None


def best_run(good: Mask) -> slice:
    """The stretch with the greatest surplus of good points; it bridges short gaps."""
    surplus = np.append(0, np.cumsum(np.where(good, 1.0, -0.7)))
    stop = int((surplus - np.minimum.accumulate(surplus)).argmax())
    return slice(int(surplus[: stop + 1].argmin()), stop)


def _seed(grey: Floats, arc: Floats, reduction: int) -> Drop | None:
    rough = fit_outline(arc[:: len(arc) // 100 + 1], tilt=_UPRIGHT, down=1, keep_within=reduction)
    if rough.rms > 0.7 * reduction + 0.004 * np.ptp(rough.arcs):
        return None
    points, normals = rough.outline.at(np.sort(rough.arcs[rough.used]))
    reach = 2 + 1.5 * reduction
    blur = edge_blur(grey, points, normals, reach)
    edges = locate(grey, points, normals, blur, reach + blur)
    contrast = float(np.median(edges.contrast))
    noise = robust_sd(np.diff(edges.contrast)) / math.sqrt(2)
    if contrast <= 4 * noise:
        return None
    faintest = min(max(0.08 * contrast, 4 * noise), 0.4 * contrast)
    found = edges.points[edges.contrast > faintest]
    fit = fit_outline(found, tilt=_UPRIGHT, start=rough.outline, keep_within=0.5)
    arcs = fit.arcs[fit.used]
    return Drop(fit.outline, np.array([arcs.min(), arcs.max()]), blur, contrast, faintest)


def grow(grey: Floats, drop: Drop) -> Drop | None:
    """Trace and refit in turn, until the outline reaches no farther."""
    for attempt in range(8):
        length = min(drop.outline.meridian.length, 2 * np.abs(drop.ends).max())
        arcs = np.linspace(-length, length, min(int(2 * length), 600) + 1)
        edges, good = drop.trace(grey, *drop.outline.at(arcs))
        run = best_run(good)
        if good[run].sum() < 20:
            return None
        ends = arcs[[run.start, run.stop - 1]]
        settled = attempt and np.abs(ends - drop.ends).max() <= 2 * (arcs[1] - arcs[0])
        drop = drop._replace(ends=ends)
        if settled:
            break
        corner = min(2 * footprint(drop.blur), np.ptp(ends) / 8)
        clear = good & (arcs > ends[0] + corner) & (arcs < ends[1] - corner)
        fit = fit_outline(edges.points[clear], tilt=_UPRIGHT, start=drop.outline, keep_within=0.5)
        drop = drop._replace(outline=fit.outline)
    # A drop has two flanks, and bulges by more than the tolerance with which it was followed.
    depths = (drop.feet - drop.outline.apex) @ drop.outline.axes[1]
    return drop if drop.ends[0] < 0 < drop.ends[1] and depths.max() > 5 * drop.tolerance else None
