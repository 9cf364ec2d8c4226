"""Which of the sighted drops is to be measured."""

from collections.abc import Iterator

from dropbench.imaging.locator.finding import looked_at, same_drop, surveys
from dropbench.imaging.locator.sightings import Sighting
from dropbench.imaging.views import Region
from dropbench.imaging.witnesses import POSSIBLE, sure
from dropbench.picture import Picture

_TRIES = 3  # drops of one survey that get a close look
_ON_A_NEEDLE = (
    0.2  # what a drop counts for that is on its way to a plate, against one that is there
)
_SPECK = 0.15  # of the size of a doubtful drop: beside that, a sure one is only a speck
_RIVAL = 0.5  # of the first drop's size, from which another one is worth a warning


def candidates(
    picture: Picture, frame: Region, box: Region, kind: str
) -> Iterator[tuple[Sighting, tuple[str, ...]]]:
    """Drops in the box, the likeliest first, each with warnings about the others."""
    doubtful: list[Sighting] = []
    for found in surveys(picture, frame, box):
        ranked = sorted(found, key=lambda each: -_prominence(each, kind))
        for first in ranked[:_TRIES]:
            drop = looked_at(picture, frame, first)
            if drop is None or drop.confidence < POSSIBLE:
                continue
            best_doubtful = max((_prominence(each, kind) for each in doubtful), default=0)
            if not sure(drop) or _prominence(drop, kind) < _SPECK * best_doubtful:
                doubtful.append(drop)  # a finer survey may yet show a better one
                continue
            others = [each for each in ranked if each.size > _RIVAL * drop.size]
            others = [each for each in others if not same_drop(each, drop)]
            close = (looked_at(picture, frame, each) for each in others)
            yield _among(drop, [each for each in close if each and _whole(each, frame)], kind)
    for drop in sorted(doubtful, key=lambda each: -_prominence(each, kind)):
        yield drop, ()


def _prominence(drop: Sighting, kind: str) -> float:
    wanted = drop.on_a_plate != (kind in ("pendant", "rising"))
    return drop.size * drop.confidence**3 * (1 if wanted else _ON_A_NEEDLE)


def _whole(drop: Sighting, frame: Region) -> bool:
    """Whether it is plainly a drop, and the frame does not cut it at the side."""
    x, margin = drop.outline.real, 2 * drop.pixel
    return sure(drop) and frame[0] + margin < x.min() and x.max() < frame[2] - margin


def _among(drop: Sighting, others: list[Sighting], kind: str) -> tuple[Sighting, tuple[str, ...]]:
    """Of several like drops, the one under the needle, or else the largest."""
    warnings = []
    others = [each for each in others if not same_drop(each, drop)]
    larger = [each for each in others if each.kind == "pendant" and each.size > drop.size]
    if larger and drop.kind == "sessile" and kind == "auto":
        warnings.append("a larger drop hangs from the needle; kind='pendant' measures that one")
    rivals = [drop, *(each for each in others if each.kind == drop.kind)]
    if len(rivals) > 1:
        drop = max(rivals, key=lambda each: (_under_a_needle(each), each.size))
        warnings.append(
            f"there are {len(rivals)} drops; the one at x = {drop.apex.real:.0f} px is measured, "
            "and region=(left, top, right, bottom) picks another"
        )
    return drop, tuple(warnings)


def _under_a_needle(drop: Sighting) -> bool:
    return bool(drop.needle and abs(drop.needle.tip.real - drop.apex.real) < drop.size / 2)
