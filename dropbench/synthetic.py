"""Profiles and photographs of drops whose truth is known, for examples and for testing a method."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.optimize import brentq

from dropbench.arrays import Floats
from dropbench.errors import DropbenchError, positive
from dropbench.shape import laplace
from dropbench.shape.geometry import Baseline, Outline
from dropbench.shape.quantities import GRAVITY


@dataclass(frozen=True)
class Drop:
    """The truth about a sessile drop, under the same names as in a result."""

    theta_deg: float
    surface_tension_mn_m: float
    delta_rho: float
    capillary_constant_per_mm2: float
    apex_curvature_per_mm: float
    bond: float
    volume_ul: float
    area_mm2: float
    base_radius_mm: float
    height_mm: float
    arc_mm: float  # along the outline, from the apex to the contact line


@dataclass(frozen=True, eq=False)
class Profile:
    x_mm: Floats
    z_mm: Floats  # downward from the apex
    truth: Drop


@dataclass(frozen=True, eq=False)
class Photograph:
    image: NDArray[np.uint8]
    px_per_mm: float
    apex_px: tuple[float, float]
    baseline: tuple[tuple[float, float], tuple[float, float]]  # the two contact points
    truth: Drop


def drop(
    theta_deg: float = 120.0,
    *,
    volume_ul: float = 30.0,
    bond: float | None = None,
    surface_tension_mn_m: float = 72.0,
    delta_rho: float = 997.0,
) -> Drop:
    """A drop of the given volume, or of the given Bond number instead. By default it is water."""
    if not positive("theta_deg", theta_deg) < 180:
        raise DropbenchError(f"theta_deg must be under 180, not {theta_deg}")
    tension = positive("surface_tension_mn_m", surface_tension_mn_m)
    c = 1e-3 * positive("delta_rho", delta_rho) * GRAVITY / tension

    def with_bond(bond: float) -> Drop:
        curve = laplace.meridian(math.sqrt(c / bond), c)
        cos = math.cos(math.radians(theta_deg))
        last = curve.step * curve.nodes[:, laplace.COS].argmin()

        def state(arc: float) -> list[float]:
            return laplace.sample(curve, np.array([arc]))[0].tolist()

        if state(last)[laplace.COS] > cos:
            raise DropbenchError(f"theta_deg = {theta_deg} is too near 180 for this drop")
        arc = brentq(lambda s: state(s)[laplace.COS] - cos, 0, last, xtol=1e-14)
        sizes = (state(arc)[k] for k in (laplace.VOLUME, laplace.AREA, laplace.X, laplace.Z))
        volume, area, radius, height = sizes
        return Drop(
            theta_deg, tension, delta_rho, c, curve.b, bond, volume, area, radius, height, arc
        )

    if bond is not None:
        return with_bond(positive("bond", bond))
    volume = positive("volume_ul", volume_ul)
    smallest, largest = (with_bond(math.exp(k)).volume_ul for k in (-7, 25))
    if not smallest < volume < largest:
        raise DropbenchError(f"volume_ul must be between {smallest:.2g} and {largest:.2g}")
    return with_bond(
        math.exp(brentq(lambda k: math.log(with_bond(math.exp(k)).volume_ul / volume), -7, 25))
    )


def profile(
    truth: Drop | None = None,
    *,
    points: int = 400,
    noise_mm: float = 0.0,
    pixel_mm: float = 0.0,
    tilt_deg: float = 0.0,
    dust: float = 0.0,
    seed: int = 0,
) -> Profile:
    """Evenly spaced points from one contact point to the other.

    They are turned by `tilt_deg`, jittered by `noise_mm` and rounded to `pixel_mm`; the fraction
    `dust` of them is thrown outward by up to a fifth of the drop's height.
    """
    truth, random = truth or drop(), np.random.default_rng(seed)
    b, c = truth.apex_curvature_per_mm, truth.capillary_constant_per_mm2
    outline = Outline(b, c, 0.0, 0.0, math.radians(tilt_deg))
    xz, normals = outline.at(np.linspace(-truth.arc_mm, truth.arc_mm, points))
    specks = (random.random(points) < dust) * random.uniform(0.03, 0.2, points) * truth.height_mm
    xz += specks[:, None] * normals + random.normal(0, noise_mm, xz.shape)
    if pixel_mm:
        xz = np.round(xz / pixel_mm) * pixel_mm
    return Profile(xz[:, 0], xz[:, 1], truth)


def photograph(
    truth: Drop | None = None,
    *,
    size: tuple[int, int] = (800, 600),
    px_per_mm: float | None = None,
    blur_px: float = 1.0,
    noise: float = 2.0,
    uneven: float = 0.2,
    tilt_deg: float = 0.0,
    needle_mm: float | None = 0.5,
    reflection: float = 0.0,
    gamma: float = 1.0,
    seed: int = 0,
) -> Photograph:
    """An 8-bit backlit picture of a drop on a plate.

    Args:
        size: width and height, in pixels.
        px_per_mm: the scale; by default the drop fills about half of the frame.
        blur_px: standard deviation of the lens's blur.
        noise: standard deviation of the sensor's noise at full light, in grey levels.
        uneven: the fraction by which the backlight falls off towards the far corners.
        tilt_deg: roll of the camera; positive lowers the right end of the plate.
        needle_mm: diameter of a needle that hangs above the drop, or None.
        reflection: the fraction of the light that the plate mirrors; 0 is a black plate.
        gamma: the camera stores light to the power 1/gamma, which moves blurred edges.
        seed: decides the noise, the light and the drop's exact place.
    """
    truth, random = truth or drop(), np.random.default_rng(seed)
    width, height = size
    radius = float(profile(truth).x_mm.max())
    if px_per_mm is None:
        px_per_mm = float(f"{min(0.3 * width / radius, 0.5 * height / truth.height_mm):.3g}")
    scale = positive("px_per_mm", px_per_mm)
    middle = np.array([0.5 * width, 0.75 * height]) + random.uniform(-5, 5, 2)
    plate = Baseline(middle[0], middle[1], math.radians(tilt_deg))
    tall = truth.height_mm * scale
    b, c = truth.apex_curvature_per_mm / scale, truth.capillary_constant_per_mm2 / scale**2

    # Draw in the plate's frame, with a margin for the blur; the reflection comes with the abs().
    margin = math.ceil(4 * blur_px)
    grid = np.meshgrid(np.arange(-margin, width + margin), np.arange(-margin, height + margin))
    pixels = np.stack(grid, axis=-1)
    x, depth = plate.along(pixels), plate.depth(pixels)
    z = tall - np.abs(depth)
    outside = np.full(x.shape, np.inf)
    near = (np.abs(x) < radius * scale + 2) & (z > -2)
    outside[near] = Outline(b, c, 0.0, 0.0).project(np.column_stack([x[near], z[near]]))[0]
    if needle_mm:
        needle = np.maximum(np.abs(x) - needle_mm * scale / 2, z + max(0.1 * height, 10))
        outside = np.minimum(outside, needle)
    # A clear drop is a lens, and shows a small image of the backlight at its middle.
    spot = np.hypot(x / (0.2 * radius * scale), (z - 0.55 * tall) / (0.13 * tall))
    passed = np.maximum(np.clip(outside + 0.5, 0, 1), 0.8 * np.exp(-(spot**4)))
    passed *= 1 - (1 - reflection) * np.clip(depth + 0.5, 0, 1)

    lamp = random.uniform(0.2, 0.8, 2) * size
    falloff = ((pixels - lamp) ** 2).sum(axis=-1)
    light = gaussian_filter(passed, blur_px) * (1 - uneven * falloff / falloff.max())
    light = (0.04 + 0.96 * light[margin : margin + height, margin : margin + width]) ** (1 / gamma)
    grey = 225 * light + noise * np.sqrt(0.2 + 0.8 * light) * random.standard_normal(light.shape)
    left, right = plate.at(np.array([-1, 1]) * truth.base_radius_mm * scale).tolist()
    apex = plate.shifted(-tall)
    return Photograph(
        np.clip(np.round(grey), 0, 255).astype(np.uint8),
        scale,
        (float(apex.x), float(apex.z)),
        (tuple(left), tuple(right)),
        truth,
    )
