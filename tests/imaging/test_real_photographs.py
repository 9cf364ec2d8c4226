import io
import re

import numpy as np
import pytest
from PIL import Image

import dropbench as db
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


@pytest.mark.parametrize("row", data_rows("sessile.csv", level="plain"))
def test_mirroring_cropping_doubling_and_jpeg_stay_within_the_error_bar(row):
    picture = Image.open(data_file(row["file"])).convert("L")
    (width, height), jpeg = picture.size, io.BytesIO()
    picture.save(jpeg, "JPEG", quality=75)
    first = db.measure(np.asarray(picture))
    for changed in (
        picture.transpose(Image.Transpose.FLIP_LEFT_RIGHT),
        picture.crop((11, 7, width - 5, height - 3)),
        picture.resize((2 * width, 2 * height)),
        Image.open(jpeg),
    ):
        assert abs(db.measure(np.asarray(changed)).theta_deg - first.theta_deg) < first.theta_deg_sd


@pytest.mark.parametrize("row", data_rows("sessile.csv", level="hard"))
def test_hard_photographs_are_right_or_not_ok(row):
    try:
        result = db.measure(data_file(row["file"]))
    except db.DropbenchError:
        result = db.DropResult("failed")
    assert result.status != "ok" or agrees(result, row)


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


@pytest.mark.parametrize("folder", ["not-a-drop", "pendant"])
def test_what_is_no_sessile_drop_is_refused(folder):
    paths = list(data_file(folder).iterdir())
    assert paths
    for path in paths:
        with pytest.raises(db.DropbenchError, match="no sessile drop"):
            db.measure(path)
