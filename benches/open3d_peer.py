"""Runs Open3D for the benchmarks, and prints the seconds of Open3D's work alone.

open3d_peer.py sample MESH COUNT OUT    Poisson-disk samples, written as 64-bit floats
open3d_peer.py normals CLOUD.las        normals from 16 neighbours
"""

import sys
import time

import laspy
import numpy as np
import open3d

NORMAL_NEIGHBOURS = 16


def time_sampling(path: str, count: int, output: str) -> float:
    """Samples a mesh into the file `output`, and returns the seconds that the sampling took."""
    mesh = open3d.io.read_triangle_mesh(path)
    start = time.perf_counter()
    cloud = mesh.sample_points_poisson_disk(count)
    seconds = time.perf_counter() - start
    np.asarray(cloud.points, dtype="<f8").tofile(output)
    return seconds


def time_normals(path: str) -> float:
    """Returns the seconds that estimating the normals of a LAS file takes."""
    points = laspy.read(path).xyz
    # Survey coordinates are large, and would cost the covariances their precision.
    centred = open3d.utility.Vector3dVector(points - points.mean(axis=0))
    cloud = open3d.geometry.PointCloud(centred)
    start = time.perf_counter()
    cloud.estimate_normals(open3d.geometry.KDTreeSearchParamKNN(NORMAL_NEIGHBOURS))
    return time.perf_counter() - start


def main(arguments: list[str]) -> None:
    match arguments:
        case ["sample", path, count, output]:
            print(time_sampling(path, int(count), output))
        case ["normals", path]:
            print(time_normals(path))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
