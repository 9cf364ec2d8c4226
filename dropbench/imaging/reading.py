"""Work out from a sketch what the drop is: its outline, what holds it, and what touches it."""

from typing import NamedTuple

import numpy as np

from dropbench.arrays import Floats
from dropbench.imaging.base import Base, find_base
from dropbench.imaging.drop import Drop
from dropbench.imaging.follow import follow
from dropbench.imaging.holder import find_holder, held_base
from dropbench.imaging.needle import Needle, bare_shaft, sketched_needle
from dropbench.imaging.sketch import Sketch, first_look
from dropbench.imaging.tracing import trace_edge
from dropbench.shape.geometry import Baseline

_TOUCHING = 4  # pixels of the look by which the masks of a drop and a needle in it may be apart
_PARTED = 0.6  # share of the outline under a needle at which an edge shows that it is clear of it


class Reading(NamedTuple):
    """All in the coordinates of the view."""

    drop: Drop
    base: Base
    needle: Needle | None  # the one that holds the drop, or else one above it
    needle_in: bool
    edge: Floats
    hidden: float  # the fraction of the outline that shows no edge
    sketch: Sketch | None  # None for a frame that was followed from the last one
    warnings: tuple[str, ...] = ()  # apart from those about the base


def read_drop(
    grey: Floats, sketch: Sketch, inverted: bool, given: Baseline | None, window: Floats
) -> Reading:
    """`given` is the user's baseline, and `window` two corners of the user's region."""
    drop, edge = first_look(grey, sketch, inverted)
    needle = None
    if sketch.needle and not sketch.held:
        needle = bare_shaft(grey, drop, sketch.needle, away=-1)
    immersed = _needle_in(grey, drop, sketch, needle)
    drop = follow(grey, drop, edge, sketch, immersed)
    holder = find_holder(grey, drop, sketch)
    if base := held_base(drop, sketch, holder, given):
        needle = holder
    else:
        base = find_base(grey, drop, sketch, given)
    held = base.origin == "needle"
    edge, hidden, _ = trace_edge(grey, drop, base.line, immersed, window=window, held=held)
    return Reading(drop, base, immersed or needle, immersed is not None, edge, hidden, sketch)


def _needle_in(grey: Floats, drop: Drop, sketch: Sketch, needle: Needle | None) -> Needle | None:
    """The needle, if its mask meets the drop's and no edge runs between the two."""
    if sketch.held or sketch.needle is None:
        return None
    tip = sketch.needle.tip
    if np.abs(sketch.outline.curve - tip).min() > _TOUCHING * sketch.needle.pixel:
        return None
    # A wire may be bent, so that its straight part points elsewhere.
    if needle is None or abs(needle.off_axis(np.array([tip.real, tip.imag]))) > needle.width / 2:
        needle = sketched_needle(sketch.needle)
    points, normals = sketch.outline.between(sketch.ends, 400)
    under = (normals[:, 1] < 0) & (np.abs(needle.off_axis(points)) < 0.4 * needle.width + 1)
    if not under.any():
        return None
    edges, _ = drop.trace(grey, points[under], normals[under], sketch.pixel)
    parted = np.mean(edges.contrast > drop.contrast / 2) > _PARTED
    # Where the drop may be either the brighter or the darker, so may a needle's own texture.
    return None if parted and not drop.either_side else needle
