"""Writes OpenCV's DIS flow from each picture to the next to standard output, in Middlebury's .flo format.

opencv_peer.py fast|medium PICTURE...
"""

import itertools
import struct
import sys

import cv2

# The values of cv2.DISOPTICAL_FLOW_PRESET_FAST and cv2.DISOPTICAL_FLOW_PRESET_MEDIUM.
PRESETS = {"fast": 1, "medium": 2}
FLO_MAGIC = b"PIEH"


def main(preset: str, paths: list[str]) -> None:
    estimator = cv2.DISOpticalFlow_create(PRESETS[preset])
    greys = (cv2.imread(path, cv2.IMREAD_GRAYSCALE) for path in paths)
    for before, after in itertools.pairwise(greys):
        height, width = before.shape
        flow = estimator.calc(before, after, None).astype("<f4")
        sys.stdout.buffer.write(FLO_MAGIC + struct.pack("<II", width, height))
        sys.stdout.buffer.write(flow.tobytes())


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
