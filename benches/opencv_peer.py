"""Writes OpenCV's DIS flow from each picture to the next, in Middlebury's format.

opencv_peer.py fast|medium PICTURE...
"""

import itertools
import struct
import sys

import cv2

PRESETS = {"fast": 1, "medium": 2}


def main(preset: str, paths: list[str]) -> None:
    search = cv2.DISOpticalFlow_create(PRESETS[preset])
    greys = (cv2.imread(path, cv2.IMREAD_GRAYSCALE) for path in paths)
    for before, after in itertools.pairwise(greys):
        height, width = before.shape
        flow = search.calc(before, after, None).astype("<f4")
        sys.stdout.buffer.write(b"PIEH" + struct.pack("<II", width, height))
        sys.stdout.buffer.write(flow.tobytes())


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
