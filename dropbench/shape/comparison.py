"""What the contact angle would be under other assumptions than the fit's."""

import math

import numpy as np

from dropbench.arrays import Floats
from dropbench.result import DropResult
from dropbench.shape.geometry import Baseline
from dropbench.shape.least_squares import OutlineFit
from dropbench.shape.quantities import shape_values


def base_of(result: DropResult) -> Baseline | None:
    """The line on which the drop ends: its baseline, or that through a profile's last point."""
    if result.baseline or result.theta_deg is None or result.fit is None:
        return result.baseline
    outline = result.fit.outline
    feet = outline.at(result.fit.last_arc * np.array([-1, 1]))[0]
    return Baseline.through(feet)


def other_angles(result: DropResult) -> dict[str, float]:
    """The contact angle by two simpler rules, in degrees; empty if the drop has no base."""
    base, fit = base_of(result), result.fit
    if base is None or fit is None:
        return {}
    values = shape_values(fit.outline, base)
    cap = 2 * math.atan2(values["height_mm"], values["base_radius_mm"])
    return {
        "at the last point (Sokurov)": shape_values(fit.outline, fit.last_arc)["theta_deg"],
        "spherical cap, 2 arctan(h / r)": math.degrees(cap),
    }


def angles_at(fit: OutlineFit, base: Baseline, lowered: Floats) -> Floats:
    """The contact angle, in degrees, if the baseline lay so much farther from the apex."""
    outline = fit.outline
    lines = (base.shifted(depth * outline.down) for depth in lowered)
    return np.array([shape_values(outline, line)["theta_deg"] for line in lines])
