"""Time a 1,000-point fit against the obvious SciPy version: python -m tests.benchmarks.fit_speed"""

import timeit

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares
from scipy.spatial import KDTree

import dropbench as db
from tests.reference import exact_drop

# b (1/mm), c (1/mm²) and θ (degrees) of Sokurov's (2025) four drops
DROPS = [(0.1, 0.13448, 30), (0.03, 0.19511, 50), (0.2, 0.27402, 75), (0.5, 0.34707, 120)]


def scipy_fit(x, z):
    """The same four parameters and normal distances, from a circle and c = 1/cm².

    It is given every fair help: one integration for each trial, vectorised foot points, z known to
    point down, and neither dust nor error bars to see to.
    """
    reach = np.ptp(x) / 2 + 1.5 * np.ptp(z)

    def distances(parameters):
        b, c, x0, z0 = parameters

        def slope(s, y):
            bend = 2 * b + c * y[1] - np.sin(y[2]) / y[0] if y[0] else b
            return np.cos(y[2]), np.sin(y[2]), bend

        def turned(s, y):
            return y[2] - np.pi

        turned.terminal = True
        curve = solve_ivp(
            slope, (0, reach), [0, 0, 0], events=turned, dense_output=True, rtol=1e-8, atol=1e-10
        )
        points, grid = np.c_[np.abs(x - x0), z - z0], np.linspace(0, curve.t[-1], 200)
        arcs = grid[KDTree(curve.sol(grid)[:2].T).query(points)[1]]
        for _ in range(2):
            foot_x, foot_z, phi = curve.sol(arcs)
            dx, dz = points[:, 0] - foot_x, points[:, 1] - foot_z
            arcs = np.clip(arcs + dx * np.cos(phi) + dz * np.sin(phi), 0, grid[-1])
        return dx * np.sin(phi) - dz * np.cos(phi)

    x0, centre, rest = np.linalg.lstsq(np.c_[2 * x, 2 * z, np.ones_like(x)], x**2 + z**2)[0]
    radius = np.sqrt(rest + x0**2 + centre**2)
    return least_squares(distances, [1 / radius, 0.01, x0, centre - radius]).x


def compare(x, z):
    """Median milliseconds of ours and of SciPy's, timed in turn, once they are seen to agree."""
    ours, theirs = lambda: db.fit_young_laplace(x, z), lambda: scipy_fit(x, z)
    result = ours()
    difference = abs(theirs()[1] - result.capillary_constant_per_mm2)
    assert difference < 0.1 * result.capillary_constant_per_mm2_sd
    runs = [
        (timeit.timeit(ours, number=20) / 20, timeit.timeit(theirs, number=1)) for _ in range(9)
    ]
    return 1e3 * np.median(runs, axis=0)


def main():
    random = np.random.default_rng(0)
    print("drop  dropbench      SciPy  ratio")
    for number, drop in enumerate(DROPS, 1):
        x, z = np.array(exact_drop(*drop, 1000)[:2]) + random.normal(0, 0.002, (2, 1000))
        ours, theirs = compare(x, z)
        print(f"D{number}   {ours:7.2f} ms {theirs:7.0f} ms {theirs / ours:6.0f}")


if __name__ == "__main__":
    main()
