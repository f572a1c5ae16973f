"""Runs Open3D for the benchmarks, and prints the seconds that its own work took.

open3d_peer.py sample MESH COUNT OUT    Poisson-disk samples, written as 64-bit floats
open3d_peer.py normals CLOUD.las        normals from 16 neighbours
"""

import sys
import time

import laspy
import numpy as np
import open3d


def sample(path: str, count: int, output: str) -> float:
    mesh = open3d.io.read_triangle_mesh(path)
    start = time.perf_counter()
    cloud = mesh.sample_points_poisson_disk(count)
    seconds = time.perf_counter() - start
    np.asarray(cloud.points, dtype="<f8").tofile(output)
    return seconds


def normals(path: str) -> float:
    points = laspy.read(path).xyz
    centred = open3d.utility.Vector3dVector(points - points.mean(axis=0))
    cloud = open3d.geometry.PointCloud(centred)
    start = time.perf_counter()
    cloud.estimate_normals(open3d.geometry.KDTreeSearchParamKNN(16))
    return time.perf_counter() - start


def main(arguments: list[str]) -> None:
    match arguments:
        case ["sample", path, count, output]:
            print(sample(path, int(count), output))
        case ["normals", path]:
            print(normals(path))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
