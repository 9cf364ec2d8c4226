"""Independent references: SciPy's integration of the Laplace equation, and other people's files."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

DATA = os.environ.get("DROPBENCH_REFERENCE_DATA")
needs_data = pytest.mark.skipif(not DATA, reason="DROPBENCH_REFERENCE_DATA is not set")


def data_file(name):
    return Path(DATA) / name


def data_rows(index, **wanted):
    """Rows of an index in the reference data, as test parameters named after their files."""
    if not DATA:
        return [None]
    with data_file(index).open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if wanted.items() <= row.items()]
    return [pytest.param(row, id=row["file"]) for row in rows]


def exact_drop(b, c, theta_deg, count=401):
    """x, z (downward), volume and area of a drop, by DOP853. Shares no code with the package."""

    def slope(s, y):
        x, z, phi = y[:3]
        bend = 2 * b + c * z - np.sin(phi) / x if x else b
        return np.cos(phi), np.sin(phi), bend, np.pi * x * x * np.sin(phi), 2 * np.pi * x

    def contact(s, y):
        return y[2] - np.radians(theta_deg)

    contact.terminal = True
    solution = solve_ivp(
        slope, (0, 10 / b), np.zeros(5), "DOP853", events=contact, dense_output=True,
        rtol=1e-13, atol=1e-16 / b, max_step=0.02 / max(b, abs(c) ** 0.5),
    )  # fmt: skip
    arcs = np.linspace(-1, 1, count) * solution.t[-1]
    x, z = solution.sol(np.abs(arcs))[:2]
    return np.sign(arcs) * x, z, *solution.y[3:, -1]
