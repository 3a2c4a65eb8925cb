"""A LAS file to a PNG with laspy and NumPy: the nearest point of each pixel in its own colour, unlit.

Usage: python picture.py FILE VIEW OUT, where VIEW is JSON with matrix, width and height. Prints the filled pixels.
"""
import json
import struct
import sys
import zlib

import laspy
import numpy as np

view = json.loads(sys.argv[2])
width, height = view["width"], view["height"]
matrix = np.array(view["matrix"]).reshape(4, 4).T
# Distance above colour, so that one minimum settles both. Positive floats sort as their bits do.
EMPTY = np.uint64(0x7F800000 << 32)
nearest = np.full(width * height, EMPTY)

with laspy.open(sys.argv[1]) as file:
    linear = matrix[:, :3] * file.header.scales
    shift = matrix[:, :3] @ file.header.offsets + matrix[:, 3]
    for points in file.chunk_iterator(2**16):
        x, y, z, w = linear @ np.array([points.X, points.Y, points.Z], float) + shift[:, None]
        seen = (abs(x) < w) & (abs(y) < w) & (z >= 0) & (z <= w)
        x, y, w = x[seen], y[seen], w[seen]
        pixels = ((1 - y / w) * (height / 2)).astype(np.intp) * width + ((1 + x / w) * (width / 2)).astype(np.intp)
        color = points.red >> 8 | points.green & 0xFF00 | (points.blue >> 8).astype(np.uint32) << 16
        np.minimum.at(nearest, pixels, w.astype(np.float32).view(np.uint32).astype(np.uint64) << 32 | color[seen])


def chunk(name, content):
    return struct.pack(">I", len(content)) + name + content + struct.pack(">I", zlib.crc32(name + content))


rows = np.zeros((height, 1 + 3 * width), np.uint8)
rows[:, 1:] = nearest.view(np.uint8).reshape(height, width, 8)[:, :, :3].reshape(height, -1)
with open(sys.argv[3], "wb") as out:
    out.write(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)))
    out.write(chunk(b"IDAT", zlib.compress(rows, 1)) + chunk(b"IEND", b""))
print(np.count_nonzero(nearest != EMPTY))
