"""The Young-Laplace fit of a bare profile."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dropbench.arrays import Floats
from dropbench.errors import DropbenchError, one_of
from dropbench.result import DropResult
from dropbench.shape.geometry import Baseline
from dropbench.shape.least_squares import OutlineFit, fit_outline
from dropbench.shape.quantities import Known, known, shape_budget
from dropbench.shape.solver import Tilt, solve
from dropbench.shape.verdict import conclude

_FREE_TILT = Tilt(0.0, math.radians(5))


def fit_young_laplace(
    x_mm: ArrayLike,
    z_mm: ArrayLike,
    *,
    solver: str = "least-squares",
    delta_rho: float | None = None,
    delta_rho_sd: float = 0.0,
    tilt: bool = False,
    robust: bool = True,
    baseline: Any = None,
) -> DropResult:
    """Fit the Young-Laplace equation to a sessile drop's profile. No start is needed.

    Args:
        x_mm, z_mm: the points, in any order, with z up or down.
        solver: "least-squares", on the true normal distances.
        delta_rho, delta_rho_sd: the density difference, in kg/m³; needed for the surface tension.
        tilt: fit the tilt of the drop's axis too.
        robust: set aside points that lie far off the outline.
        baseline: ((x1, z1), (x2, z2)) on the surface. Without it, the drop ends at its last point.
    """
    one_of("solver", solver, ("least-squares",))
    return fit_profile(
        as_points(x_mm, z_mm),
        per_mm=Known(1.0),
        unit="mm",
        delta_rho=known("delta_rho", delta_rho, delta_rho_sd),
        tilt=tilt,
        robust=robust,
        baseline=None if baseline is None else Baseline.through(baseline),
    )


def fit_profile(
    points: Floats,
    *,
    per_mm: Known | None,
    unit: str | None,
    delta_rho: Known | None,
    baseline: Baseline | None,
    tilt: bool = False,
    robust: bool = True,
    notes: tuple[str, ...] = (),
) -> DropResult:
    """`fit_young_laplace` for checked arguments, and points of which `per_mm` units make 1 mm."""
    fit = fit_outline(points, tilt=_FREE_TILT if tilt else Tilt(), robust=robust)
    warnings = []
    if not tilt and _leans(fit):
        warnings.append("the drop leans to one side; pass tilt=True to allow for it")
    if baseline is None:
        notes += ("no baseline is given, so the drop is taken to end at its last point",)
    else:
        warnings += baseline_doubts(fit, baseline)
    values, budget = shape_budget(fit, baseline or fit.last_arc)
    return conclude(
        fit, values, budget, per_mm=per_mm, delta_rho=delta_rho, unit=unit, baseline=baseline,
        warnings=warnings, notes=notes,
    )  # fmt: skip


def as_points(x: ArrayLike, z: ArrayLike) -> Floats:
    """Two coordinate lists as finite (x, z) rows."""
    try:
        x, z = np.asarray(x, dtype=float), np.asarray(z, dtype=float)
    except (TypeError, ValueError):
        raise DropbenchError("x and z must be lists of numbers") from None
    if x.ndim != 1 or x.shape != z.shape:
        raise DropbenchError(
            f"x and z must be flat and equally long, not of shapes {x.shape} and {z.shape}"
        )
    points = np.column_stack([x, z])
    if not np.isfinite(points).all():
        bad = np.flatnonzero(~np.isfinite(points).all(axis=1))
        raise DropbenchError(
            f"{len(bad)} of the points are NaN or infinite, the first at index {bad[0]}; "
            "remove them"
        )
    return points


def baseline_doubts(fit: OutlineFit, baseline: Baseline) -> list[str]:
    """Refuse a baseline that misses the outline, and doubt one far beyond the last points."""
    outline = fit.outline
    contacts = outline.contacts(baseline)
    miss = np.abs(baseline.depth(outline.at(contacts)[0])).max()
    slack = 3 * (baseline.height_sd + fit.rms) + 0.003 * np.ptp(contacts)
    if not contacts.all() or miss > slack:
        raise DropbenchError(
            "the baseline does not cross the drop; pass one through its two contact points"
        )
    seen = abs(fit.last_arc) / np.abs(contacts).min()
    if seen < 0.75:
        return ["the outline stops well short of the baseline, so the angle is extrapolated"]
    return []


def _leans(fit: OutlineFit) -> bool:
    """Whether a tilt would remove a good part of the residuals, and more than chance would."""
    jacobian = fit.jacobian * fit.used
    normal = jacobian @ jacobian.T
    stiffness = normal[4, 4] - normal[4, :4] @ solve(normal[:4, :4], normal[:4, 4])
    if stiffness <= 1e-12 * normal[4, 4]:
        return False
    lean = abs(jacobian[4] @ fit.residuals) / stiffness
    explained = lean**2 * stiffness / (fit.rms**2 * fit.used.sum() + 1e-300)
    return bool(explained > max(0.1, 16 / (fit.used.sum() + 12)) and math.degrees(lean) > 0.1)
