"""Python 2's `colorsys`."""

import colorsys as _colorsys

from _python2 import _adapting

_adapting.borrow(globals(), _colorsys, "hls_to_rgb hsv_to_rgb rgb_to_hls rgb_to_hsv rgb_to_yiq yiq_to_rgb")
