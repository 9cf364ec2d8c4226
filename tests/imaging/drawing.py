"""Pictures that are drawn by OpenCV, and not by the package."""

import cv2
import numpy as np


def covered(shapes, size=(640, 520), finer=8):
    """The share of each pixel that polygons cover. Each is a pair of xs and ys, in pixels."""
    large = np.zeros((finer * size[1], finer * size[0]), np.uint8)
    for xs, zs in shapes:
        cv2.fillPoly(large, [np.int32(np.round(finer * (np.c_[xs, zs] + 0.5) - 0.5))], 255)
    share = cv2.resize(large, size, interpolation=cv2.INTER_AREA).astype(np.float32) / 255
    return cv2.GaussianBlur(share, (0, 0), 0.8)


def drawn(x, z, extra=None, size=(640, 520)):
    """A dark polygon, and any `extra` ones, before a backlight."""
    return np.uint8(np.round(220 - 205 * covered([(x, z), *(extra or [])], size)))


def box(left, top, right, bottom):
    return [left, right, right, left], [top, top, bottom, bottom]


def said(result, words):
    return any(words in message for message in result.messages)
