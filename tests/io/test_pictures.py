import numpy as np
import pytest
from PIL import Image

import dropbench as db


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        ("a.BMP", "L"), ("a.png", "P"), ("a.png", "RGB"), ("a.png", "RGBA"), ("a.png", "LA"),
        ("капля 1.tif", "F"), ("a.tiff", "I"), ("no extension", "L"),
    ],
)  # fmt: skip
def test_lossless_formats_give_the_same_grey(photo, tmp_path, name, mode):
    Image.fromarray(photo.image).convert(mode).save(tmp_path / name, None if "." in name else "PNG")
    assert np.abs(db.load(tmp_path / name) - db.load(photo.image)).max() < 1e-5


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_twelve_bits_in_sixteen(photo, tmp_path, name):
    Image.fromarray(photo.image.astype(np.uint16) * 16).save(tmp_path / name)
    assert np.abs(db.load(tmp_path / name) - db.load(photo.image)).max() < 1e-5


def test_exif_orientation_is_obeyed(photo, tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(photo.image)).save(tmp_path / "a.jpg", exif=exif)
    assert db.measure(tmp_path / "a.jpg").theta_deg == pytest.approx(120, abs=0.1)


def test_a_transparent_background_is_backlight(photo):
    silhouette = np.zeros((*photo.image.shape, 4), np.uint8)
    silhouette[..., 3] = 255 - photo.image
    assert np.abs(db.load(silhouette) - db.load(photo.image)).max() < 1e-5


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".bmp", ".tif"])
@pytest.mark.parametrize("kept", [0.0001, 0.001, 0.5, 0.9])
def test_a_truncated_file_is_refused(photo, tmp_path, suffix, kept):
    path = tmp_path / f"cut{suffix}"
    Image.fromarray(photo.image).save(path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(db.DropbenchError, match=rf"cut\{suffix}: .*(truncated|not a picture)"):
        db.load(path)


def test_a_stack_is_not_taken_for_its_first_frame(photo, tmp_path):
    frame = Image.fromarray(photo.image)
    frame.save(tmp_path / "stack.tif", save_all=True, append_images=[frame])
    with pytest.raises(db.DropbenchError, match="2 frames"):
        db.load(tmp_path / "stack.tif")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (np.full((50, 50), np.nan), "NaN"),
        (np.zeros((400, 2)), "fit_young_laplace"),
        (np.zeros(400), "shape"),
        ([[1, 2], [3]], "array of numbers"),
        (None, "array of numbers"),
        (".", "folder"),
    ],
)
def test_what_is_no_picture_is_refused(source, cause):
    with pytest.raises(db.DropbenchError, match=cause):
        db.measure(source)
