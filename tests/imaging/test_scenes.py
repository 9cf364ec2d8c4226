import re

import cv2
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dropbench as db
from dropbench import plots, synthetic
from tests.benchmarks.accuracy import scored, summary
from tests.imaging.drawing import box, drawn, said
from tests.reference import exact_drop


def test_a_seeded_sample_of_every_scene():
    table = pd.DataFrame(
        scored(name, seed) for name in synthetic.SCENES for seed in range(500, 504)
    )
    scores = summary(table)
    assert scores["failed"] == 0
    assert table.kind.all()
    assert scores["median angle error"] < 0.1
    assert 90 <= scores["theta_deg"] <= 99
    assert scores[["surface_tension_mn_m", "volume_ul"]].min() >= 90
    assert table.theta_deg[table.status == "ok"].max() < 5
    doubtful = table.scene.isin(["several drops", "cut by the frame"])
    assert (table.status[~doubtful] == "ok").mean() > 0.75  # the rest are too round for a tension


@pytest.mark.parametrize("rising", [False, True])
def test_a_pendant_drop_drawn_without_the_package(rising):
    x, z, *_ = exact_drop(0.7, -0.136, 118, 2001)
    image = drawn(
        320 + 90 * x, 400 - 90 * z, [box(320 + 90 * x[0], -9, 320 - 90 * x[0], 400 - 90 * z[0])]
    )
    result = db.measure(image[::-1] if rising else image, needle_mm=2 * x[-1], delta_rho=997)
    assert result.kind == ("rising" if rising else "pendant")
    assert result.surface_tension_mn_m == approx(997 * 9.80665e-3 / 0.136, rel=0.01)


def test_a_pendant_drops_sizes_and_numbers():
    truth = synthetic.pendant(0.25, needle_mm=1.5)
    result = db.measure(synthetic.photograph(truth, tilt_deg=4).image, needle_mm=1.5, delta_rho=997)
    assert (result.status, result.theta_deg) == ("ok", None)
    assert (result.volume_ul, result.area_mm2) == approx(
        (truth.volume_ul, truth.area_mm2), rel=0.01
    )
    assert result.worthington == approx(
        997 * 9.80665e-3 * truth.volume_ul / (np.pi * 1.5 * 72), rel=0.01
    )
    assert db.selected_plane_tension(result) == approx(72, rel=0.01)
    assert "needle" in plots.overlay(result).get_legend_handles_labels()[1]
    assert not plots.contact(result).axison
    with pytest.raises(db.DropbenchError, match="contact points"):
        db.measure(result.scene.grey, method="polynomial")


def test_a_pendant_profile_is_recognised(tmp_path):
    x, z, volume, _ = exact_drop(0.7, -0.136, 110)
    np.savetxt(tmp_path / "p.csv", np.c_[x, z], delimiter=",", header="x_mm,z_mm", comments="")
    result = db.measure(tmp_path / "p.csv", delta_rho=997)
    assert (result.status, result.kind, result.volume_ul) == ("ok", "pendant", approx(volume))
    assert result.capillary_constant_per_mm2 == approx(0.136)


def test_a_round_pendant_drop_is_a_warning():
    photo = synthetic.photograph(synthetic.pendant(0.05, needle_mm=0.7))
    result = db.measure(photo.image, needle_mm=0.7, delta_rho=997)
    assert (result.status, said(result, "spherical")) == ("warning", True)


def test_the_needle_is_not_counted_in_the_volume():
    x, z, volume, _ = exact_drop(0.4, 0.136, 105)
    plate = 150 + 90 * z[0]
    image = drawn(320 + 90 * x, 150 + 90 * z, [box(-9, plate, 700, 600), box(290, -9, 350, 200)])
    result = db.measure(image, px_per_mm=90)
    assert (result.status, result.method, result.height_mm) == ("ok", "polynomial", None)
    assert (result.theta_left_deg, result.theta_right_deg) == approx((105, 105), abs=0.4)
    assert result.volume_ul == approx(volume, rel=0.004)  # the needle in view would add 2 %
    forced = db.measure(image, method="young-laplace")
    assert (forced.status, said(forced, "needle touches")) == ("warning", True)


@pytest.mark.parametrize("theta", [8, 25, 60, 84, 96, 130])
def test_a_mirror_with_no_line_in_sight(theta):
    truth = synthetic.drop(theta, volume_ul=10)
    result = db.measure(synthetic.photograph(truth, reflection=0.8, horizon_px=70).image)
    assert (result.status, result.kind, result.scene.baseline_from) == (
        "ok",
        "sessile",
        "reflection",
    )
    assert result.theta_deg == approx(theta, abs=0.3)


def test_a_right_angle_on_a_mirror_is_found_from_the_plates_edge():
    result = db.measure(synthetic.photograph(synthetic.drop(90), reflection=0.6).image)
    assert (result.status, result.theta_deg) == ("ok", approx(90, abs=0.1))


@pytest.mark.parametrize("theta", [79, 118, 146])
def test_a_blurred_foot_is_not_taken_for_the_fold_of_a_mirror(theta):
    result = db.measure(synthetic.photograph(synthetic.drop(theta), blur_px=2).image)
    assert (result.scene.baseline_from, result.theta_deg) == ("surface", approx(theta, abs=0.1))


@pytest.mark.parametrize(("slope", "status"), [(15, "ok"), (0, "warning")])
def test_a_lopsided_drop_gets_two_angles(slope, status):
    photo = synthetic.photograph(synthetic.drop(95), tilt_deg=slope, lean=0.15)
    result = db.measure(photo.image)
    assert (result.status, result.method) == (status, "polynomial")
    assert (result.theta_left_deg, result.theta_right_deg) == approx(photo.angles_deg, abs=0.3)


def test_a_slight_lean_shows_in_the_two_angles_of_the_laplace_fit():
    photo = synthetic.photograph(synthetic.drop(100), lean=0.02)
    result = db.measure(photo.image)
    assert result.method == "young-laplace"
    assert (result.theta_left_deg, result.theta_right_deg) == approx(photo.angles_deg, abs=0.2)


def test_a_captive_bubbles_angle_is_taken_through_the_liquid(photo):
    result, upright = db.measure(photo.image[::-1]), db.measure(photo.image)
    assert (result.kind, result.theta_deg) == ("captive", approx(60, abs=0.1))
    assert result.theta_deg_sd == approx(upright.theta_deg_sd, rel=0.2)
    assert result.apex_y_px == approx(599 - photo.apex_px[1], abs=0.1)
    assert db.measure(photo.image[::-1], kind="sessile").theta_deg == approx(120, abs=0.1)
    assert db.other_angles(result)["at the last point (Sokurov)"] == approx(60, abs=3)


def test_a_glowing_drop_is_found_and_a_window_is_not_taken_for_one():
    glowing = db.measure(synthetic.photograph(glowing=True, needle_mm=None).image)
    assert (glowing.status, glowing.theta_deg) == ("ok", approx(120, abs=0.1))
    melt = db.measure(synthetic.photograph(window=3, px_per_mm=40, needle_mm=None).image)
    assert (melt.status, melt.theta_deg) == ("ok", approx(120, abs=0.3))


@pytest.mark.parametrize("shade", [0, 255])
def test_a_border_is_not_taken_for_the_plate(photo, shade):
    result = db.measure(np.pad(photo.image[:400], 20, constant_values=shade))
    assert (result.status, result.theta_deg) == ("warning", None)
    assert result.apex_y_px == approx(photo.apex_px[1] + 20, abs=0.2)


def test_the_tone_curve_is_undone():
    photo = synthetic.photograph(blur_px=2, gamma=2.2)
    result = db.measure(photo.image)
    assert result.apex_y_px == approx(photo.apex_px[1], abs=0.35)  # the steepest point is 1 px off
    assert abs(result.theta_deg - 120) < 2 * result.theta_deg_sd


@pytest.mark.parametrize("seed", range(24))
def test_polygons_and_blobs_are_never_ok(seed):
    random = np.random.default_rng(seed)
    if seed % 2:
        turns = np.linspace(0, np.pi, 3 + seed % 3) + random.uniform(-0.2, 0.2)
        x, z = 320 + 150 * np.cos(turns), 410 - random.uniform(60, 220) * np.sin(turns)
        image = drawn(x, z, [box(-9, 380, 700, 600)])
    else:
        image = cv2.GaussianBlur(random.random((300, 400)), (0, 0), 4 + seed)
        image = cv2.GaussianBlur(1.0 * (image > 0.5), (0, 0), 1) if seed % 4 else image
    try:
        status = db.measure(image).status
    except db.DropbenchError:
        status = "failed"
    assert status != "ok"


@pytest.mark.parametrize(
    ("tension", "status", "words"), [(72.7, "ok", "pure water"), (60, "warning", "contaminated")]
)
def test_the_tension_is_checked_against_pure_water(tension, status, words):
    photo = synthetic.photograph(synthetic.drop(surface_tension_mn_m=tension))
    result = db.measure(photo.image, px_per_mm=photo.px_per_mm, liquid="Water", temperature_c=20)
    assert (result.status, said(result, words)) == (status, True)
    assert result.tension_deviation_mn_m == approx(tension - 72.74, abs=0.2)  # IAPWS at 20 °C


def test_a_wrong_scale_is_sized_up(photo):
    result = db.measure(
        photo.image, px_per_mm=photo.px_per_mm / 1.05, liquid="water", temperature_c=25
    )
    assert result.status == "warning"
    assert float(re.search(r"([\d.]+)% more pixels", result.messages[0])[1]) == approx(5, abs=0.15)


def hanging(*extra):
    """A pendant drop of 71.9 mN/m at 90 px/mm, its width at the tip, and the row of that."""
    x, z, *_ = exact_drop(0.7, -0.136, 118, 2001)
    tip, radius = 400 - 90 * z[0], -90 * x[0]
    shapes = [shape(tip, radius) for shape in extra]
    return drawn(320 + 90 * x, 400 - 90 * z, shapes), 2 * x[-1], tip


def shaft(top):
    return lambda tip, radius: box(320 - radius, tip - top, 320 + radius, tip)


def test_the_scale_comes_from_the_needle_and_not_from_its_hub():
    image, needle, _ = hanging(
        shaft(500), lambda tip, r: box(320 - 2 * r, -9, 320 + 2 * r, tip - 50)
    )
    assert db.measure(image, needle_mm=needle).px_per_mm == approx(90, rel=0.005)


def test_a_glass_tube_and_a_short_needle_give_the_scale():
    image, needle, tip = hanging(shaft(500))
    assert db.measure(image[int(tip) - 25 :], needle_mm=needle).px_per_mm == approx(90, rel=0.005)
    half = round(45 * needle) - 8
    image[: int(tip), 320 - half : 320 + half] = 200
    assert db.measure(image, needle_mm=needle).px_per_mm == approx(90, rel=0.005)


def test_a_pendant_drop_on_no_straight_needle_keeps_its_tension():
    image, _, _ = hanging(lambda tip, r: ([320 - r, 320 + r, 420 + r, 220 - r], [tip, tip, -9, -9]))
    result = db.measure(image, px_per_mm=90, delta_rho=997)
    assert (result.kind, result.surface_tension_mn_m) == ("pendant", approx(71.9, rel=0.01))
    assert (result.status, said(result, "no straight needle")) == ("warning", True)


@pytest.mark.parametrize("theta", [95, 99, 100, 101, 104])
@pytest.mark.parametrize("support", [(-9, 700, 200), (-9, 700, 6), (200, 440, 200)])
def test_a_steep_drop_on_a_matt_plate_a_thin_slide_or_a_stub(theta, support):
    x, z, *_ = exact_drop(1, 0.3, theta)
    (left, right, thickness), plate = support, 200 + 85 * z[0]
    result = db.measure(
        drawn(320 + 85 * x, 200 + 85 * z, [box(left, plate, right, plate + thickness)])
    )
    assert (result.status, result.theta_deg) == ("ok", approx(theta, abs=0.3))


def test_the_glint_in_a_negative_is_not_taken_for_the_drop(photo):
    assert db.measure(255 - photo.image).theta_deg == approx(120, abs=0.1)


def test_a_needle_in_a_faint_and_noisy_drop():
    photo = synthetic.photograph(synthetic.drop(55), needle_pull=0.1, noise=22)
    assert db.measure(photo.image).theta_deg == approx(55, abs=1)
