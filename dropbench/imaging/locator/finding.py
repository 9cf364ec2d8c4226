"""Survey a picture for drops, and look closely at each until two looks agree."""

import math
from collections.abc import Iterator

import numpy as np

from dropbench.imaging.locator.looks import NARROW, Look
from dropbench.imaging.locator.network import LOOK
from dropbench.imaging.locator.sightings import Shaft, Sighting, sightings
from dropbench.imaging.views import Region
from dropbench.picture import Picture

_ZOOM = 2.5  # from each survey to the next
_FINEST, _LARGEST = 0.8, 800 * 700  # picture pixels to a survey's, and its most pixels in all
_PLAIN = 20  # pixels of a survey: beside a drop of this size, a finer survey would find only specks
_HINT = 0.3  # probability from which a survey's patch is worth a close look
_MOST_LOOKS = 4
_ALIKE = 1.0  # pixels of a look by which two outlines may differ, and need no third look


def surveys(picture: Picture, frame: Region, box: Region) -> Iterator[list[Sighting]]:
    """The drops that have their centres in `box`; and again, as long as asked, more finely."""
    left, top, right, bottom = box
    margin = 0 if box == frame else max(right - left, bottom - top) // 5  # the plate may be outside
    around = left - margin, top - margin, right + margin, bottom + margin
    width, height = around[2] - around[0], around[3] - around[1]
    found: list[Sighting] = []
    for pixel, stretch in _scales(width, height):
        look = Look.over(around, pixel, stretch)
        fresh = [
            each
            for each in sightings(look.maps(picture, frame), look, _HINT)
            if left <= each.centre.real < right and top <= each.centre.imag < bottom
        ]
        found = fresh + [old for old in found if not any(same_drop(old, new) for new in fresh)]
        if any(each.size > _PLAIN * each.pixel for each in fresh):
            yield found
            found = []
    yield found


def _scales(width: int, height: int) -> Iterator[tuple[float, float]]:
    """Each survey's pixel, and its stretch of heights: a flat drop is too thin to show without."""
    pixel = max(max(width, height) / LOOK, min(width, height) / NARROW)
    yield pixel, 1
    yield pixel, _ZOOM
    while (pixel := pixel / _ZOOM) > max(_FINEST, math.sqrt(width * height / _LARGEST)):
        yield pixel, 1


def looked_at(picture: Picture, frame: Region, first: Sighting) -> Sighting | None:
    """The drop as close looks show it, every other one in a mirror. None if they show no drop."""
    last = first
    for count in range(_MOST_LOOKS):
        look = Look.at(last.outline, last.kind)
        look = look if count % 2 else look.mirrored()
        near = [
            each for each in sightings(look.maps(picture, frame), look) if same_drop(each, last)
        ]
        if not near:
            return None
        now, before = near[0], last
        last = now._replace(spread=_apart(now, before), needle=now.needle or _clear_of(before))
        if now.kind == before.kind and last.spread < _ALIKE * now.pixel:
            break
    both_close = count > 0 and math.isclose(last.pixel, before.pixel, rel_tol=0.2)
    if both_close and last.kind == before.kind:
        last = last._replace(outline=(last.outline + before.outline) / 2)
    return last


def _clear_of(drop: Sighting) -> Shaft | None:
    """Its needle, if that is so far off that a close look could not have shown it."""
    far = drop.needle and np.abs(drop.outline - drop.needle.tip).min() > drop.size / 10
    return drop.needle if far else None


def same_drop(one: Sighting, other: Sighting) -> bool:
    return abs(one.centre - other.centre) < max(one.size, other.size) / 2


def _apart(one: Sighting, other: Sighting) -> float:
    """How far the outlines lie from one another, or the bases on a plate, whichever is more."""
    gaps = np.abs(one.outline[::4, None] - other.outline).min(axis=1)
    if not one.on_a_plate:
        return float(gaps.mean())
    base = one.outline[-1] - one.outline[0]
    lifts = ((other.outline - one.outline)[[0, -1]] * abs(base) / base).imag
    return float(max(gaps.mean(), np.abs(lifts).mean()))
