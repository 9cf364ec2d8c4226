import numpy as np
import pytest
from pytest import approx

from dropbench.shape import laplace
from dropbench.shape.geometry import Baseline, Outline
from tests.reference import data_file, exact_drop, needs_data


def test_without_gravity_the_drop_is_a_spherical_cap():
    radius, angles = 2.5, np.radians([0, 0.01, 30, 90, 170])
    states = laplace.sample(laplace.meridian(1 / radius, 0), radius * angles)
    height = radius * (1 - np.cos(angles))
    assert states[:, laplace.X] == approx(radius * np.sin(angles), abs=1e-8)
    assert states[:, laplace.Z] == approx(height, abs=1e-8)
    assert states[:, laplace.VOLUME] == approx(np.pi * height**2 * (radius - height / 3), rel=1e-8)
    assert states[:, laplace.AREA] == approx(2 * np.pi * radius * height, rel=1e-8)


@pytest.mark.parametrize(("c", "theta"), [(0.2, 170), (5, 25), (300, 140), (1e6, 90), (-0.3, 100)])
def test_shape_volume_and_area_agree_with_dop853(c, theta):
    x, z, volume, area = exact_drop(1, c, theta)
    curve = laplace.meridian(1, c)
    distances, arcs, _ = laplace.project(curve, np.c_[x, z], 0, 0, 0)
    assert np.abs(distances).max() < 1e-9 * x.max()
    end = laplace.sample(curve, arcs[-1:])[0]
    assert end[[laplace.VOLUME, laplace.AREA]] == approx([volume, area], rel=1e-8)


def test_volume_obeys_the_balance_of_forces():
    """The drop's weight is borne by the pressure on its base, less the pull of the rim."""
    b, c = 0.7, 1.9
    states = laplace.sample(laplace.meridian(b, c), np.linspace(0.1, 2, 9))
    x, z, sin, volume = states[:, [laplace.X, laplace.Z, laplace.SIN, laplace.VOLUME]].T
    assert c * volume == approx(np.pi * x**2 * (2 * b + c * z) - 2 * np.pi * x * sin, abs=1e-9)


@needs_data
def test_equator_matches_the_reference_table():
    for bond, *expected in np.loadtxt(data_file("equator.csv"), delimiter=",", skiprows=1):
        curve = laplace.meridian(1, bond)
        arc = laplace.crossing(curve, 0, 1, expected[1])
        state = laplace.sample(curve, np.array([arc]))[0]
        assert state[[laplace.X, laplace.Z, laplace.VOLUME]] == approx(expected, rel=1e-7)
        assert state[laplace.COS] == approx(0, abs=1e-7)


def test_distances_are_true_normal_distances():
    outline = Outline(0.8, 2.0, 3.0, -1.0, tilt=0.2, down=-1)
    arcs, offsets = np.linspace(-1.5, 1.5, 40), np.linspace(-0.1, 0.3, 40)
    points, normals = outline.at(arcs)
    distances, feet = outline.project(points + offsets[:, None] * normals)
    assert distances == approx(offsets, abs=1e-9)
    assert feet == approx(arcs, abs=1e-5)


def test_sensitivities_match_finite_differences():
    points = np.c_[exact_drop(1, 3, 130, 30)[:2]] * 1.03

    def project(p):
        return laplace.project(laplace.meridian(np.exp(p[0]), p[1]), points, *p[2:])

    at = np.array([0.05, 2.5, 0.02, -0.01, 0.03])
    for analytic, step in zip(project(at)[2], 1e-5 * np.eye(5), strict=True):
        assert analytic == approx((project(at + step)[0] - project(at - step)[0]) / 2e-5, abs=1e-5)


@pytest.mark.parametrize("down", [1, -1])
def test_a_sloping_line_cuts_a_sphere_where_geometry_says(down):
    # Through the centre of a unit sphere, 0.2 rad off level.
    contacts = Outline(1, 0, 0, 0, down=down).contacts(Baseline(0, down, 0.2 * down))
    assert contacts == approx([-np.pi / 2 + 0.2, np.pi / 2 + 0.2], abs=1e-8)
