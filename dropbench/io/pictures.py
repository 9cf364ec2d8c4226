"""Picture files and arrays as grey levels."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from dropbench.arrays import Floats
from dropbench.errors import DropbenchError, naming
from dropbench.io.files import opened

_LUMA = np.array([0.299, 0.587, 0.114], dtype=np.float32)
_MIN_SIDE = 16


def read_picture(path: str | Path) -> Floats:
    """A picture file as grey levels from 0 to 1, turned upright by its EXIF orientation."""
    with naming(path), opened(path) as file:
        try:
            # Pillow warns of damage before it gives up, and one sentence about that is enough.
            with warnings.catch_warnings(action="ignore"), Image.open(file) as stored:
                # MPO is a camera's JPEG with a preview appended.
                frames = 1 if stored.format == "MPO" else getattr(stored, "n_frames", 1)
                picture = ImageOps.exif_transpose(stored)
            if picture.mode not in ("L", "F", "RGB") and not picture.mode.startswith("I"):
                picture = picture.convert("RGBA")
            pixels = np.asarray(picture)
        except UnidentifiedImageError:
            raise DropbenchError(
                "not a picture that can be read; use PNG, JPEG, BMP or TIFF, "
                "or name a profile table .csv, .tsv or .txt"
            ) from None
        except Image.DecompressionBombError:
            raise DropbenchError("the picture has too many pixels; crop it to the drop") from None
        except (OSError, SyntaxError, ValueError, EOFError, TypeError):
            raise DropbenchError("the picture is truncated or damaged; copy it again") from None
        if frames > 1:
            raise DropbenchError(f"the file holds {frames} frames; save the one to be measured")
        return to_grey(pixels)


def to_grey(image: Any) -> Floats:
    """A grey, RGB or RGBA array of any depth, stretched to run from 0 to 1.

    Transparent pixels count as backlight.
    """
    try:
        pixels = np.asarray(image)
    except ValueError:  # rows of unequal length
        pixels = np.asarray(image, dtype=object)
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    if pixels.dtype.kind not in "buif" or pixels.ndim not in (2, 3) or channels not in (1, 3, 4):
        raise DropbenchError(
            "a picture must be an array of numbers shaped (rows, columns) or (rows, columns, 3), "
            f"not {pixels.dtype} of shape {pixels.shape}"
        )
    if min(pixels.shape[:2]) < _MIN_SIDE:
        raise DropbenchError(
            f"{pixels.shape[1]} x {pixels.shape[0]} pixels are too few for a picture of a drop; "
            "for a list of points use fit_young_laplace(x_mm, z_mm)"
        )
    if pixels.dtype.kind == "f" and not np.isfinite(pixels).all():
        raise DropbenchError("the picture has NaN or infinite pixels; fill them in")
    grey: Floats
    if channels == 1:
        grey = pixels.reshape(pixels.shape[:2]).astype(np.float32, order="C")
    else:
        grey = pixels[..., :3].astype(np.float32, order="C") @ _LUMA
    if channels == 4 and np.ptp(alpha := pixels[..., 3].astype(np.float32)) > 0:
        white = max(float(grey.max()), float(alpha.max()))
        grey = white + (grey - white) * alpha / alpha.max()
    grey -= grey.min()
    grey /= grey.max() or 1
    return grey
