import io
import re

import numpy as np
import pytest
from PIL import Image

import dropbench as db
from tests.benchmarks.labs import judged
from tests.reference import data_file, data_rows, needs_data

pytestmark = needs_data


def agrees(result, row):
    apex = [
        float(row[key]) - getattr(result, key) for key in ("apex_x_px", "apex_y_px") if row[key]
    ]
    angle = row["theta_deg"] and abs(result.theta_deg - float(row["theta_deg"]))
    return np.linalg.norm(apex) <= 15 and (not angle or angle <= float(row["tolerance_deg"]))


@pytest.mark.parametrize("row", data_rows("sessile.csv", level="plain"))
def test_plain_photographs(row):
    assert agrees(db.measure(data_file(row["file"])), row)


@pytest.mark.parametrize("row", data_rows("sessile.csv", level="hard"))
def test_hard_photographs(row):
    assert agrees(db.measure(data_file(row["file"])), row)


def test_other_labs_photographs():
    table = judged()
    assert len(table) == 55
    assert table.right.sum() >= 45
    assert table.file[~table.right & (table.status == "ok")].tolist() == []


@pytest.mark.parametrize(("name", "width"), [("lettered.jpg", 200), ("wetted-needle.png", 54.5)])
def test_a_needle_is_measured_on_its_bare_shaft(name, width):
    needle = db.measure(data_file(f"pendant/{name}")).scene.needle
    assert needle.width == pytest.approx(width, rel=0.01)


@pytest.mark.parametrize("name", ["touching-frame.png", "front-lit.jpg", "white-backlight.png"])
def test_unusual_pendant_drops(name):
    result = db.measure(data_file(f"pendant/{name}"))
    assert result.kind == "pendant"
    assert result.status == "ok" or name != "white-backlight.png"


def test_a_drop_that_a_needle_drags():
    result = db.measure(data_file("sessile/dragged.tiff"))
    angles = result.theta_left_deg, result.theta_right_deg
    assert (result.kind, angles) == ("sessile", pytest.approx((77, 110), abs=6))


def variants(picture):
    """Mirrored, cropped, doubled and saved as JPEG, each with its change of scale."""
    (width, height), jpeg = picture.size, io.BytesIO()
    picture.save(jpeg, "JPEG", quality=75)
    yield np.asarray(picture.transpose(Image.Transpose.FLIP_LEFT_RIGHT)), 1
    yield np.asarray(picture.crop((11, 7, width - 5, height - 3))), 1
    yield np.asarray(picture.resize((2 * width, 2 * height))), 2
    yield np.asarray(Image.open(jpeg)), 1


@pytest.mark.parametrize("row", data_rows("sessile.csv"))
def test_mirroring_cropping_doubling_and_jpeg_leave_the_angle(row):
    picture = Image.open(data_file(row["file"])).convert("L")
    first = db.measure(np.asarray(picture))
    allowed = (1 if row["level"] == "plain" else 1.96) * first.theta_deg_sd
    for changed, _ in variants(picture):
        assert abs(db.measure(changed).theta_deg - first.theta_deg) < allowed


def tension(source, row, zoom=1):
    scale = float(row["px_per_mm"]) * zoom if row["px_per_mm"] and not row["needle_mm"] else None
    needle = float(row["needle_mm"]) if row["needle_mm"] else None
    return db.measure(source, px_per_mm=scale, needle_mm=needle, delta_rho=float(row["delta_rho"]))


@pytest.mark.parametrize("row", data_rows("tension.csv", kind="pendant"))
def test_pendant_drops(row):
    result = tension(data_file(row["file"]), row)
    assert (result.kind, result.theta_deg) == ("pendant", None)
    if row["surface_tension_mn_m"]:
        miss = abs(result.surface_tension_mn_m - float(row["surface_tension_mn_m"]))
        assert (result.status, miss < float(row["tolerance_mn_m"])) == ("ok", True)
    else:
        assert (result.status, "spherical" in result.messages[0]) == ("warning", True)


@pytest.mark.parametrize("row", data_rows("tension.csv"))
def test_mirroring_cropping_doubling_and_jpeg_leave_the_tension(row):
    picture = Image.fromarray(np.uint8(np.round(255 * db.load(data_file(row["file"])))))
    first = tension(np.asarray(picture), row)
    for changed, zoom in variants(picture):
        moved = tension(changed, row, zoom).surface_tension_mn_m - first.surface_tension_mn_m
        assert abs(moved) < 1.96 * first.surface_tension_mn_m_sd


def test_a_glass_needle_is_measured_across_both_walls():
    needle = db.measure(data_file("sessile/glass-needle.png")).scene.needle
    assert needle.width == pytest.approx(58, abs=2)  # model-labelled; one wall is 19 px


def test_baseline_is_at_the_waist_and_not_at_the_bar_below():
    result = db.measure(data_file("sessile/large-reflection.png"))
    assert result.baseline.z == pytest.approx(968, abs=4)  # model-labelled; the bar starts at 987


@pytest.mark.parametrize("row", data_rows("tension.csv", kind="sessile"))
def test_tension_of_a_drop_whose_base_is_cut_off(row):
    result = db.measure(
        data_file(row["file"]), px_per_mm=float(row["px_per_mm"]), delta_rho=float(row["delta_rho"])
    )
    assert result.surface_tension_mn_m == pytest.approx(
        float(row["surface_tension_mn_m"]), abs=float(row["tolerance_mn_m"])
    )
    assert (result.status, result.theta_deg, result.volume_ul) == ("warning", None, None)


def test_rendered_drops():
    errors = [
        db.measure(path).theta_deg - int(re.search(r"\d+", path.name)[0])
        for path in data_file("rendered").glob("*.png")
    ]
    assert len(errors) == 63
    assert np.abs(errors).mean() <= 0.6


def test_what_is_no_drop_is_refused():
    paths = list(data_file("not-a-drop").iterdir())
    assert paths
    for path in paths:
        with pytest.raises(db.DropbenchError, match=f"{path.name}: no sessile drop"):
            db.measure(path)
        for changed, _ in variants(Image.open(path).convert("L")):
            with pytest.raises(db.DropbenchError):
                db.measure(changed)
