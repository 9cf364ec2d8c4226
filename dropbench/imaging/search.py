"""Try each proposed arc, and keep the drops that the picture bears out best."""

import math

import numpy as np

from dropbench.arrays import Floats
from dropbench.imaging.arcs import propose
from dropbench.imaging.follow import Drop, follow

_SEARCH_SIZE = 700  # longest side, in pixels, at which drops are first looked for


def find_drops(grey: Floats) -> list[Drop]:
    """The most prominent drop, and then any others that could be taken for it."""
    usual = math.ceil(max(grey.shape) / _SEARCH_SIZE)
    # A tiny drop shows only on a closer look, and a noisy one only from afar.
    for reduction in dict.fromkeys([usual, max(usual // 3, 1), 3 * usual]):
        if drops := _search(grey, reduction):
            return [drop for drop in drops if drop.prominence > 0.5 * drops[0].prominence]
    return []


def _search(grey: Floats, reduction: int) -> list[Drop]:
    drops: list[Drop] = []
    for arc in propose(grey, reduction):
        if drops and len(arc) * reduction < 0.15 * drops[0].length:
            break
        if any(_explains(drop, arc, reduction) for drop in drops):
            continue
        if found := follow(grey, arc, reduction):
            ranked = sorted([*drops, found], key=lambda drop: -drop.prominence)
            drops = [
                drop
                for rank, drop in enumerate(ranked)
                if not any(_same_place(drop, better) for better in ranked[:rank])
            ]
    return drops


def _explains(drop: Drop, points: Floats, reduction: int) -> bool:
    distances, arcs = drop.outline.project(points)
    near = np.abs(distances) < 2 * reduction + drop.tolerance
    return bool(np.mean(near & (arcs >= drop.ends[0]) & (arcs <= drop.ends[1])) > 0.7)


def _same_place(drop: Drop, better: Drop) -> bool:
    """Whether a drop is only a part of a better one, or its reflection."""
    x = better.outline.between(better.ends, 20)[0][:, 0]
    return bool(x.min() < drop.outline.x0 < x.max())
