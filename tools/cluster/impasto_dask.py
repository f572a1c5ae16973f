#!/usr/bin/env python3
"""Bakes on a Dask cluster, and gives the same bytes as `impasto bake` does alone.

    impasto_dask.py tcp://scheduler:8786 /shared/scratch /shared/*.laz -o site.impasto

Every worker must see the inputs and the shared folder at the same paths as this machine.
"""

import argparse
import json
import shutil
import subprocess
import sys
from concurrent.futures import CancelledError
from pathlib import Path

from distributed import Client, KilledWorker, as_completed

# Dask moves the tasks of a lost worker by itself. These are for a task that was killed alone.
RETRIES = 2
REQUEST = "tasks "


class TaskError(Exception):
    """Why a task failed, in one line."""


def run_task(command: list[str]) -> None:
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    except OSError as error:
        raise TaskError(f"a worker cannot start {command[0]} ({error.strerror}); name it with --program") from None
    if done.returncode != 0:
        silent = f"a task ended with status {done.returncode}; give each worker thread 256 MB, and run this again"
        raise TaskError(done.stderr.strip().removeprefix("error: ") or silent)


def run_step(client: Client, commands: list[list[str]]) -> str:
    """Runs every command, and returns the answer that the bake waits for."""
    if not client.nthreads():
        print("Waiting for a worker to join.", file=sys.stderr)
    step = commands[0][-2]
    futures = client.map(run_task, commands, key=step, pure=False, retries=RETRIES)
    try:
        for count, future in enumerate(as_completed(futures), start=1):
            future.result()
            if sys.stderr.isatty():
                print(
                    f"{step:>11} {count}/{len(commands)}", end="\r" if count < len(commands) else "\n", file=sys.stderr
                )
    except TaskError as error:
        return " ".join(str(error).split())
    except KilledWorker:
        return "a task keeps losing its worker; give each worker thread 256 MB, and run this again"
    except (OSError, CancelledError) as error:
        return f"the cluster failed ({type(error).__name__}); run this again to go on"
    finally:
        # A future that is dropped is cancelled, and is not run again if its worker is lost.
        for future in futures:
            future.release()
    return "done"


def bake(client: Client, shared: Path, arguments: list[str], program: str = "impasto") -> int:
    """Runs `impasto bake` with `arguments`, gives its tasks to `client`, and returns its exit status."""
    command = [program, "bake", "--delegate", f"--scratch={shared}", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as process:
        assert process.stdout is not None
        for line in process.stdout:
            if line.startswith(REQUEST + "[["):
                commands = [[program, *task] for task in json.loads(line.removeprefix(REQUEST))]
                print(run_step(client, commands), file=process.stdin, flush=True)
            else:
                print(line, end="")
    return process.returncode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", default="impasto", help="where impasto is on every machine [default: on PATH]")
    parser.add_argument("scheduler", help="the scheduler's address")
    parser.add_argument("shared", type=Path, help="a folder for scratch files")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="the inputs and options of `impasto bake`")
    options = parser.parse_args()
    program = shutil.which(options.program)
    if program is None:
        sys.exit(f"error: {options.program}: there is no such program; name it with --program")
    try:
        client = Client(options.scheduler)
    except (OSError, ValueError) as error:
        sys.exit(f"error: {options.scheduler}: no scheduler answers ({error}); check its address")
    with client:
        return bake(client, options.shared, options.arguments, str(Path(program).absolute()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this again to go on.")
