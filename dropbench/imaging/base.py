"""Choose the baseline, from the user, a reflection or the plate's edge, and check it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dropbench.arrays import Floats
from dropbench.errors import DropbenchError
from dropbench.imaging.edges import footprint
from dropbench.imaging.follow import Drop
from dropbench.imaging.mirror import mirror_line
from dropbench.imaging.surface import higher_line, surface_line
from dropbench.shape.geometry import Baseline

_BY_EYE_SD = 0.5  # pixels: how well a user can place a baseline


class Base(NamedTuple):
    line: Baseline | None
    origin: str | None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def find_base(grey: Floats, drop: Drop, given: Baseline | None) -> Base:
    """Where the drop ends: on the line `given`, or else on one that the picture shows."""
    cut = _cut_by_frame(grey, drop)
    if given:
        x, z = given.at(given.along(drop.outline.apex))
        tilt_sd = 2 * _BY_EYE_SD / drop.length
        base = Base(Baseline(x, z, given.tilt, _BY_EYE_SD, tilt_sd), "user")
    elif all(cut):
        why = "the drop's base is at or beyond the edge of the frame, so it has no angle or volume"
        return Base(None, None, (why,))
    else:
        base = _detect(grey, drop, any(cut))
    assert base.line is not None
    gaps = -base.line.depth(drop.feet)  # positive where the outline is lost above the line
    if any(lost and gap > 0 for lost, gap in zip(cut, gaps, strict=True)):
        doubt = "a contact point is at or beyond the edge of the frame"
    elif (gap := gaps.max() if given else np.abs(gaps).max()) > _near(drop) + base.line.height_sd:
        doubt = f"the drop's outline ends {gap:.0f} px from the baseline; check the contact points"
    else:
        doubt = None
    # A true baseline is within about one footprint of where the outline is lost. If both flanks
    # miss it to the same side, the line may be a far edge, or the stage under a thin sample.
    shared = float(np.abs(gaps).min()) if gaps.prod() > 0 else 0.0
    if base.origin == "surface" and shared > 1.3 * footprint(drop.blur):
        height_sd = max(base.line.height_sd, 0.7 * shared)
        base = base._replace(line=replace(base.line, height_sd=height_sd))
    return base._replace(warnings=(*base.warnings, doubt)) if doubt else base


def _cut_by_frame(grey: Floats, drop: Drop) -> list[bool]:
    """Whether the left and the right flank run out of the picture."""
    room = np.minimum(drop.feet, np.array(grey.shape[::-1]) - 1 - drop.feet).min(axis=1)
    return list(room < 4 * footprint(drop.blur) + drop.length / 300)


def _near(drop: Drop) -> float:
    """How far from the baseline, in pixels, blur and noise may let the outline be lost."""
    return 3 * footprint(drop.blur) + 0.005 * drop.length


def _detect(grey: Floats, drop: Drop, one_flank_cut: bool) -> Base:
    ends = drop.ends
    if one_flank_cut or abs(ends.sum()) > 0.2 * np.ptp(ends):
        ends = np.abs(ends).max() * np.array([-1, 1])  # one flank is lost early: trust the other
    surface = surface_line(grey, drop, drop.outline.at(ends)[0])
    mirror = mirror_line(grey, drop, surface.tilt if surface else drop.outline.tilt)
    warnings: tuple[str, ...] = ()
    if mirror:
        points, normals = drop.outline.at(drop.outline.contacts(mirror))
        # Any oval is its own mirror image about its widest row, so a fold there proves little.
        upright = np.abs(normals @ mirror.normal).mean() < math.sin(math.radians(8))
        confirmed = surface and np.abs(surface.depth(points)).max() < _near(drop)
        if upright and not confirmed:
            warnings = (
                f"the outline below y = {mirror.z:.0f} px may be the drop or its reflection; "
                "pass baseline to settle it",
            )
        if not (warnings and surface):
            note = "the baseline is where the drop meets its reflection"
            return Base(mirror, "reflection", warnings, (note,))
    if surface is None:
        raise DropbenchError(
            "no surface line found under the drop; pass baseline=((x1, y1), (x2, y2))"
        )
    if not warnings and (height := higher_line(grey, drop, surface)):
        warnings = (
            f"a second line meets the drop at y = {surface.z - height:.0f} px, above the baseline; "
            "if that is the surface, pass it as baseline",
        )
    note = (
        "the plate is rough or out of focus, which leaves the baseline uncertain by "
        f"{surface.height_sd:.1f} px; if the contact points are plain to see, pass baseline"
    )
    vague = surface.height_sd > max(drop.blur, 1.5)
    return Base(surface, "surface", warnings, (note,) if vague else ())
