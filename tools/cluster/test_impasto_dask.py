"""Bakes on a local cluster of two worker processes. IMPASTO names the program."""

import array
import contextlib
import logging
import math
import os
import random
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import psutil
from distributed import Client, LocalCluster

PROGRAM = str(Path(os.environ["IMPASTO"]).absolute())
DRIVER = Path(__file__).with_name("impasto_dask.py")


def write_hills(path, seed, count):
    """Writes a PLY scan of one unit square of hills. The square starts at x = `seed`."""
    generator = random.Random(seed)
    coordinates = array.array("f")
    for _ in range(count):
        x = seed + generator.random()
        z = generator.random()
        coordinates.extend((x, 0.05 * math.sin(9 * x) * math.cos(7 * z), z))
    properties = "".join(f"property float {axis}\n" for axis in "xyz")
    header = f"ply\nformat binary_{sys.byteorder}_endian 1.0\nelement vertex {count}\n{properties}end_header\n"
    path.write_bytes(header.encode() + coordinates.tobytes())


def running_pages_task(worker):
    """The child process in which `worker` is running a task of the last parallel step, if there is one."""
    with contextlib.suppress(psutil.NoSuchProcess):
        return next((child for child in worker.children() if "pages" in child.cmdline()), None)


class OnTwoWorkers(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        cluster = LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=logging.CRITICAL
        )
        self.enterContext(cluster)
        self.client = self.enterContext(Client(cluster))

    def start_driver(self, *arguments):
        command = [sys.executable, DRIVER, "--program", PROGRAM, self.client.scheduler.address, "shared", *arguments]
        driver = subprocess.Popen(command, cwd=self.folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.enterContext(driver)
        self.addCleanup(driver.kill)
        return driver

    def test_losing_a_worker_midway_gives_the_bytes_of_a_local_bake(self):
        inputs = ["west side.ply", "east.ply"]
        for seed, name in enumerate(inputs):
            write_hills(self.folder / name, seed, 800_000)
        subprocess.run([PROGRAM, "bake", *inputs, "-o", "local.impasto"], cwd=self.folder, check=True)

        worker_pids = self.client.run(os.getpid).values()
        worker = psutil.Process(min(worker_pids))
        driver = self.start_driver(*inputs, "-o", "cluster.impasto")
        while (task := running_pages_task(worker)) is None:
            self.assertIsNone(driver.poll(), "the bake ended before a worker could be killed")
            time.sleep(0.005)
        worker.kill()
        task.kill()

        stdout, stderr = driver.communicate(timeout=600)
        self.assertEqual(driver.returncode, 0, stderr)
        self.assertIn("1600000 points read", stdout)
        cluster_bytes = (self.folder / "cluster.impasto").read_bytes()
        local_bytes = (self.folder / "local.impasto").read_bytes()
        self.assertTrue(cluster_bytes == local_bytes, "the two assets differ")
        self.assertEqual(list((self.folder / "shared").iterdir()), [])

    def test_a_damaged_input_is_named_in_one_line(self):
        lines = ["v 0 0 0\n"] * 9000 + ["v 1 oops 1\n"]
        (self.folder / "bad.obj").write_text("".join(lines))
        driver = self.start_driver("bad.obj", "-o", "bad.impasto")
        _, stderr = driver.communicate(timeout=600)
        self.assertEqual(driver.returncode, 1, stderr)
        self.assertEqual(stderr.count("\n"), 1, stderr)
        self.assertIn("bad.obj: on line 9001", stderr)


if __name__ == "__main__":
    unittest.main()
