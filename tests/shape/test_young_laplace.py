import numpy as np
import pytest
from pytest import approx
from scipy.ndimage import gaussian_filter1d

import dropbench as db
from dropbench import synthetic
from tests.reference import data_file, data_rows, exact_drop, needs_data

C = "capillary_constant_per_mm2"


@needs_data
@pytest.mark.parametrize("row", data_rows("profiles.csv"))
def test_sokurovs_profiles(row):
    result = db.measure(data_file(row["file"]))
    assert result.status == "ok"
    for key in (C, "apex_curvature_per_mm", "volume_ul"):
        assert getattr(result, key) == approx(float(row[key]), rel=1e-7)
    assert result.theta_deg == approx(float(row["theta_deg"]), abs=1e-6)


@pytest.mark.parametrize("bond", [0.2, 1, 7, 50, 300])
@pytest.mark.parametrize("theta", [25, 60, 90, 130, 170])
def test_exact_profiles_at_any_scale_offset_order_and_way_up(bond, theta):
    x, z, volume, area = exact_drop(1, bond, theta)
    random = np.random.default_rng([theta, int(bond)])
    for scale, up in [(1e-3, 1), (0.4, -1), (7, 1), (1e4, -1)]:
        order, offset = random.permutation(len(x)), random.uniform(-100, 100, 2)
        result = db.fit_young_laplace(
            scale * (x[order] + offset[0]), scale * (up * z[order] + offset[1])
        )
        assert result.status == "ok"
        assert getattr(result, C) * scale**2 == approx(bond, rel=1e-6)
        assert result.theta_deg == approx(theta, abs=1e-5)
        assert [result.volume_ul / scale**3, result.area_mm2 / scale**2] == approx([volume, area])


def test_tension_is_density_times_gravity_over_c():
    x, z, *_ = exact_drop(0.4, 0.13448, 100)
    result = db.fit_young_laplace(x, z, delta_rho=998.2, delta_rho_sd=9.982)
    assert result.surface_tension_mn_m == approx(998.2 * 9.80665 / 0.13448e6 * 1e3)
    assert result.surface_tension_mn_m_sd == approx(result.surface_tension_mn_m / 100)
    without = db.fit_young_laplace(x, z)
    assert without.surface_tension_mn_m is None
    assert "delta_rho" in " ".join(without.messages)


@pytest.mark.parametrize("up", [1, -1])
@pytest.mark.parametrize("degrees", [-12, 0.5, 4])
def test_tilt_is_fitted_on_request_and_otherwise_reported(degrees, up):
    x, z, *_ = exact_drop(1, 2, 120)
    turned = (x + 1j * z) * np.exp(1j * np.radians(degrees))
    result = db.fit_young_laplace(turned.real, up * turned.imag, tilt=True)
    assert [getattr(result, C), result.theta_deg] == approx([2, 120])
    assert np.degrees(result.fit.outline.tilt) == approx(degrees)
    level = db.fit_young_laplace(turned.real, up * turned.imag)
    assert level.status == "warning"
    assert "tilt=True" in level.messages[0]


@pytest.mark.parametrize("degrees", [0.5, 1])
def test_a_lean_too_slight_to_see_is_in_the_error_bar(degrees):
    few = synthetic.profile(synthetic.drop(45), points=19, noise_mm=0.005, tilt_deg=degrees)
    result = db.fit_young_laplace(few.x_mm, few.z_mm)
    assert abs(result.volume_ul - 30) < 2 * result.volume_ul_sd


@pytest.mark.parametrize("seed", range(8))
def test_a_free_tilt_settles_on_a_flat_cap_that_hardly_has_an_axis(seed):
    cap = synthetic.profile(synthetic.drop(20, bond=0.15), noise_mm=1e-4, tilt_deg=4, seed=seed)
    result = db.fit_young_laplace(cap.x_mm, cap.z_mm, tilt=True)
    assert abs(result.theta_deg - 20) < 3 * result.theta_deg_sd


@pytest.mark.parametrize("up", [1, -1])
def test_angle_is_taken_at_the_baseline(up):
    x, z, volume, _ = exact_drop(1, 2, 120)
    depth, high = up * z.max(), z < 0.95 * z.max()
    result = db.fit_young_laplace(x[high], up * z[high], baseline=((0, depth), (1, depth)))
    assert [result.theta_deg, result.volume_ul, result.height_mm] == approx([120, volume, z.max()])
    with pytest.raises(db.DropbenchError, match="does not cross"):
        db.fit_young_laplace(x, up * z, baseline=((0, 2 * depth), (1, 2 * depth)))


def test_a_sloping_baseline_gives_each_side_its_own_angle():
    x, z, *_ = exact_drop(1, 3, 120)
    (x_left, z_left), (x_right, z_right) = (
        (side * a[-1], b[-1]) for side, (a, b, *_) in
        [(-1, exact_drop(1, 3, 100)), (1, exact_drop(1, 3, 120))]
    )  # fmt: skip
    slope = np.degrees(np.arctan2(z_right - z_left, x_right - x_left))
    result = db.fit_young_laplace(x, z, baseline=((x_left, z_left), (x_right, z_right)))
    assert [result.theta_left_deg, result.theta_right_deg] == approx([100 + slope, 120 - slope])


@pytest.mark.parametrize("keep", [lambda x: x >= 0, lambda x: np.abs(x) > 0.3])
def test_half_a_profile_or_one_without_its_top_will_do(keep):
    x, z, *_ = exact_drop(1, 2, 120)
    assert getattr(db.fit_young_laplace(x[keep(x)], -z[keep(x)]), C) == approx(2)


def test_dust_is_set_aside():
    dusty = synthetic.profile(noise_mm=0.001, dust=0.08)
    x, z = np.append(dusty.x_mm, 9999), np.append(dusty.z_mm, -999)
    assert db.fit_young_laplace(x, z, delta_rho=997).surface_tension_mn_m == approx(72, abs=0.3)
    plain = db.fit_young_laplace(dusty.x_mm, dusty.z_mm, robust=False)
    assert plain.fit.used.all()
    assert plain.status == "warning"


def test_clean_data_give_the_plain_least_squares_answer():
    clean = synthetic.profile(pixel_mm=0.01)
    robust, plain = (db.fit_young_laplace(clean.x_mm, clean.z_mm, robust=r) for r in (True, False))
    assert robust.fit.used.all()
    assert getattr(robust, C) == approx(getattr(plain, C), abs=0.05 * getattr(plain, C + "_sd"))


@pytest.mark.parametrize(("points", "likeness"), [(15, 0), (400, 0), (600, 5)])
def test_95_percent_intervals_hold_the_truth(points, likeness):
    """Also when neighbours' errors are alike, where the plain covariance holds it 4 times in 10."""
    x, z, volume, _ = exact_drop(1, 2, 120, points)
    random, hits = np.random.default_rng(1), []
    for _ in range(300):
        noise = random.normal(0, 0.002, (2, points))
        dx, dz = gaussian_filter1d(noise, likeness, mode="wrap") if likeness else noise
        fit = db.fit_young_laplace(x + dx, z + dz, baseline=((0, z[0]), (1, z[0]))).to_dict()
        truth = {C: 2, "theta_deg": 120, "volume_ul": volume}
        hits.append([abs(fit[k] - value) < 1.96 * fit[k + "_sd"] for k, value in truth.items()])
    assert np.mean(hits, axis=0) == approx(0.945, abs=0.045)


@pytest.mark.parametrize("noise", [0, 0.002])
def test_a_sphere_has_an_angle_but_no_tension(noise):
    angles = np.radians(np.linspace(-140, 140, 300))
    radii = 1 + np.random.default_rng(0).normal(0, noise, 300)
    result = db.fit_young_laplace(radii * np.sin(angles), radii * np.cos(angles), delta_rho=997)
    assert result.theta_deg == approx(140, abs=0.3)
    assert (result.status, result.surface_tension_mn_m) == ("warning", None)
    assert "spherical" in result.messages[0]


def test_a_hanging_drop_is_not_passed_off_as_sessile():
    result = db.fit_young_laplace(*exact_drop(1, -0.3, 110)[:2], delta_rho=997)
    assert (result.status, result.surface_tension_mn_m) == ("warning", None)
    assert "hanging" in result.messages[0]


LINE = np.linspace(-2, 2, 200)


@pytest.mark.parametrize(
    ("x", "z", "cause"),
    [
        ([], [], "too few"),
        (LINE[:7], LINE[:7] ** 2, "too few"),
        ([1] * 50, [2] * 50, "too few"),
        (LINE, np.where(LINE > 1, np.nan, LINE**2), "NaN.*index 150"),
        (LINE, LINE[1:], "equally long"),
        (["a"] * 9, LINE[:9], "numbers"),
        (LINE, 0.3 * LINE + 1, "straight line"),
        (LINE, 0 * LINE, "straight line"),
        (1e200 * LINE, LINE, "too large"),
        (LINE, np.sin(3 * LINE), "outline"),
        (*np.random.default_rng(0).random((2, 200)), "outline"),
        (LINE, np.random.default_rng(0).normal(0, 0.01, 200), "outline"),
    ],
)
def test_bad_points_are_refused(x, z, cause):
    with pytest.raises(db.DropbenchError, match=cause):
        db.fit_young_laplace(x, z)
