"""Work out from a sketch what the drop is: its outline, what holds it, and what touches it."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dropbench.arrays import Floats
from dropbench.errors import DropbenchError
from dropbench.imaging.base import Base, find_base
from dropbench.imaging.drop import CLEAR, Drop
from dropbench.imaging.follow import follow
from dropbench.imaging.holder import find_holder, held_base
from dropbench.imaging.needle import Needle, bare_shaft, sketched_needle
from dropbench.imaging.sketch import Sketch, first_look
from dropbench.imaging.tracing import trace_edge
from dropbench.shape.geometry import Baseline
from dropbench.shape.noise import middle

_TOUCHING = 4  # pixels of the look by which the masks of a drop and a needle in it may be apart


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
    immersed = _touching(sketch, needle)
    if immersed and _edge_under(grey, drop, sketch, immersed):
        with suppress(DropbenchError):  # a clear drop or a shiny wire may show one all the same
            whole = follow(grey, drop, edge, sketch, None)
            immersed = None if whole.is_laplace and whole.share > CLEAR else immersed
    drop = follow(grey, drop, edge, sketch, immersed)
    holder = find_holder(grey, drop, sketch)
    if base := held_base(drop, sketch, holder, given):
        needle = holder
    else:
        base = find_base(grey, drop, sketch, given)
    held = base.origin == "needle"
    edge, hidden, _ = trace_edge(grey, drop, base.line, immersed, window=window, held=held)
    return Reading(drop, base, immersed or needle, immersed is not None, edge, hidden, sketch)


def _touching(sketch: Sketch, needle: Needle | None) -> Needle | None:
    """The needle, if its mask meets that of a drop on a plate."""
    if sketch.held or sketch.needle is None:
        return None
    tip = sketch.needle.tip
    if np.abs(sketch.outline.curve - tip).min() > _TOUCHING * sketch.needle.pixel:
        return None
    # A wire may be bent, so that its straight part points elsewhere.
    if needle is None or abs(needle.off_axis(np.array([tip.real, tip.imag]))) > needle.width / 2:
        return sketched_needle(sketch.needle)
    return needle


def _edge_under(grey: Floats, drop: Drop, sketch: Sketch, needle: Needle) -> bool:
    """Whether the drop's edge runs on under a needle, which may then be clear of it."""
    points, normals = sketch.outline.between(sketch.ends, 400)
    under = (normals[:, 1] < 0) & (np.abs(needle.off_axis(points)) < 0.4 * needle.width + 1)
    if not under.any():
        return True
    edges, _ = drop.trace(grey, points[under], normals[under], sketch.pixel)
    return middle(edges.contrast) > drop.contrast / 2
