"""Scenes that only the locator finds, drawn without the package and unlike its training."""

from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from PIL import Image
from pytest import approx

import dropbench as db
from dropbench import synthetic
from dropbench.imaging.locator.network import WEIGHTS
from tests.imaging.drawing import box, covered, drawn, said
from tests.reference import exact_drop
from tests.videos import write_video

CONTACTS = [f"contact_{side}_{axis}_px" for side in ("left", "right") for axis in "xy"]


def resting(theta, radius=110, middle=320 + 380j, slope_deg=0):
    """A drop and its plate as polygons, and the x and y of its two contact points."""
    x, z, *_ = exact_drop(1, 0.3, theta)
    turn = np.exp(1j * np.radians(slope_deg))
    drop = middle + turn * radius * (x + 1j * (z - z[0]))
    plate = middle + turn * 5000 * np.array([-1, 1, 1 + 1j, -1 + 1j])
    feet = [part for foot in drop[[0, -1]] for part in (foot.real, foot.imag)]
    return (drop.real, drop.imag), (plate.real, plate.imag), feet


def contacts(result):
    return [getattr(result, key) for key in CONTACTS]


def coloured(theta):
    """The drop is as bright as its backdrop, and differs from it in colour alone."""
    drop, plate, _ = resting(theta)
    image = np.zeros((520, 640, 3)) + np.array([230, 90, 40])
    for shape, colour in (drop, [40, 160, 178]), (plate, [30, 30, 30]):
        image += (colour - image) * covered([shape])[..., None]
    return np.uint8(np.round(image))


@pytest.mark.parametrize("method", ["young-laplace", "polynomial"])
@pytest.mark.parametrize("flipped", [False, True])
def test_contact_points(method, flipped):
    drop, plate, feet = resting(115, slope_deg=3)
    image = drawn(*drop, [plate])
    result = db.measure(image[::-1] if flipped else image, method=method)
    feet[1::2] = [519 - y if flipped else y for y in feet[1::2]]
    assert contacts(result) == approx(feet, abs=0.25)
    assert all(0 < getattr(result, f"{key}_sd") < 0.5 for key in CONTACTS)


def test_a_profile_in_millimetres_has_no_contact_pixels(profile_file):
    assert contacts(db.measure(profile_file)) == [None] * 4


@pytest.mark.parametrize("theta", [50, 120])
def test_a_drop_that_differs_in_colour_alone(theta, tmp_path):
    image = coloured(theta)
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
    assert np.ptp(grey[:370]) <= 2
    Image.fromarray(image).save(tmp_path / "drop.png")
    for source in image, image / 255, tmp_path / "drop.png":
        assert db.measure(source).theta_deg == approx(theta, abs=0.5)


def test_a_video_of_a_drop_that_differs_in_colour_alone(tmp_path):
    angles = [100, 99, 98, 97]
    video = write_video(tmp_path / "a.avi", [coloured(theta) for theta in angles])
    assert db.measure_series(video).theta_deg.to_numpy() == approx(angles, abs=1)


@pytest.mark.parametrize("theta", [60, 130])
def test_a_drop_that_is_tiny_in_a_4k_frame(theta):
    drop, plate, feet = resting(theta, radius=40, middle=2900 + 1500j)
    image = 220 - 200 * covered([drop, plate], (3840, 2160), finer=4)
    result = db.measure(image + np.random.default_rng(0).normal(0, 2, image.shape))
    assert (result.status, result.theta_deg) == ("ok", approx(theta, abs=1))
    assert contacts(result) == approx(feet, abs=1)


def test_region_finds_a_drop_that_is_too_small_for_any_survey():
    drop, plate, _ = resting(100, radius=14, middle=4100 + 900j)
    image = 220 - 200 * covered([drop, plate], (6000, 4000), finer=2)
    assert db.measure(image, region=(4000, 820, 4200, 950)).theta_deg == approx(100, abs=3)


@pytest.mark.parametrize("slope", [-40, 30])
def test_a_steep_plate(slope):
    drop, plate, feet = resting(80, middle=320 + 300j, slope_deg=slope)
    result = db.measure(drawn(*drop, [plate]))
    assert (result.status, result.theta_deg) == ("ok", approx(80, abs=0.3))
    assert contacts(result) == approx(feet, abs=0.5)


def test_a_drop_that_is_the_brighter_on_one_side_and_the_darker_on_the_other():
    drop, plate, _ = resting(110)
    image = np.zeros((520, 1)) + np.clip(128 + (np.arange(640) - 320) * 1.5, 30, 230)
    for shape, shade in (drop, 128), (plate, 5):
        image += (shade - image) * covered([shape])
    result = db.measure(image)
    assert result.theta_deg == approx(110, abs=0.5)


def test_the_needle_is_measured_above_the_liquid_that_has_climbed_it():
    x, z, *_ = exact_drop(0.7, -0.136, 118, 2001)
    tip, wetted = 460 - 90 * z[0], -90 * x[0]
    film = box(320 - wetted, tip - 50, 320 + wetted, tip)
    shaft = box(323 - wetted, -9, 317 + wetted, tip)
    result = db.measure(drawn(320 + 90 * x, 460 - 90 * z, [film, shaft]))
    assert result.scene.needle.width == approx(2 * wetted - 6, abs=0.5)


def test_a_letter_beside_the_needle_is_not_its_wall():
    photo = synthetic.photograph(synthetic.pendant())
    image = cv2.putText(photo.image.copy(), "B", (520, 110), cv2.FONT_HERSHEY_SIMPLEX, 4, 0, 12)
    assert db.measure(image, needle_mm=1.65).px_per_mm == approx(photo.px_per_mm, rel=0.003)


def test_a_pendant_drop_before_a_white_backlight_is_ok_within_its_error_bar():
    photo = synthetic.photograph(synthetic.pendant(), exposure=2.5, blur_px=1.5)
    result = db.measure(photo.image, needle_mm=1.65, delta_rho=997)
    assert result.status == "ok"
    assert abs(result.surface_tension_mn_m - 72) < 2 * result.surface_tension_mn_m_sd


@pytest.mark.parametrize("lean", [-0.6, 0.6])
def test_a_deformed_sessile_drop_is_not_rising(lean):
    (x, z), plate, _ = resting(100, radius=80)
    high = 380 - z
    result = db.measure(drawn(x + lean * high, 380 - 1.6 * high, [plate]))
    assert (result.kind, result.status) == ("sessile", "warning")


def test_a_refusal_names_its_cause():
    noise = np.random.default_rng(0).normal(10, 3, (300, 400))
    with pytest.raises(db.DropbenchError, match="more light"):
        db.measure(noise)
    with pytest.raises(db.DropbenchError, match="focus"):
        db.measure(np.zeros((300, 400)) + np.linspace(200, 20, 300)[:, None])


def test_a_faint_edge_is_never_ok(photo):
    image = photo.image.astype(float)
    image[:300, :400] = cv2.GaussianBlur(image, (0, 0), 25)[:300, :400]
    result = db.measure(image)
    assert (result.status, said(result, "overlay") or said(result, "hidden")) == ("warning", True)


def test_threads_get_the_same_results():
    images = [synthetic.scene("plain", seed).image for seed in range(4)] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(db.measure, images)) == [db.measure(image) for image in images]


def test_the_weights_are_small():
    assert WEIGHTS.stat().st_size < 2_000_000
