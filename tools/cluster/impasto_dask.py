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

# Dask moves the tasks of a lost worker by itself. Retries are for a task that was killed while its worker lived.
RETRIES = 2
# The protocol: for each parallel step, `impasto bake --delegate` prints this prefix and a JSON list of tasks, each a
# list of arguments. It then reads one line, which is either this answer or the reason for a failure.
REQUEST_PREFIX = "tasks "
SUCCESS_ANSWER = "done"
# A task or a worker that dies without a word has most likely run out of memory.
MEMORY_REMEDY = "give each worker thread 256 MB, and run this again"


class TaskError(Exception):
    """Why a task failed, in one line."""


def run_task(command: list[str]) -> None:
    """Runs one `impasto task`. Dask calls this function on a worker."""
    try:
        process = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    except OSError as error:
        raise TaskError(f"a worker cannot start {command[0]} ({error.strerror}); name it with --program") from None
    if process.returncode != 0:
        message = process.stderr.strip().removeprefix("error: ")
        raise TaskError(message or f"a task ended with status {process.returncode}; {MEMORY_REMEDY}")


def show_progress(step: str, done_count: int, task_count: int) -> None:
    if sys.stderr.isatty():
        line_end = "\r" if done_count < task_count else "\n"
        print(f"{step:>11} {done_count}/{task_count}", end=line_end, file=sys.stderr)


def run_step(client: Client, commands: list[list[str]]) -> str:
    """Runs every command, and returns the answer that the bake waits for."""
    if not client.nthreads():
        print("Waiting for a worker to join.", file=sys.stderr)
    # A command ends with the name of its step and the number of its task.
    step = commands[0][-2]
    futures = client.map(run_task, commands, key=step, pure=False, retries=RETRIES)
    try:
        for done_count, future in enumerate(as_completed(futures), start=1):
            future.result()
            show_progress(step, done_count, len(commands))
    except TaskError as error:
        # The answer must be one line.
        return " ".join(str(error).split())
    except KilledWorker:
        return f"a task keeps losing its worker; {MEMORY_REMEDY}"
    except (OSError, CancelledError) as error:
        return f"the cluster failed ({type(error).__name__}); run this again to go on"
    finally:
        # A future that is released is cancelled, and is not run again if its worker is lost.
        for future in futures:
            future.release()
    return SUCCESS_ANSWER


def bake(client: Client, shared: Path, arguments: list[str], program: str = "impasto") -> int:
    """Runs `impasto bake` with `arguments`, gives its tasks to `client`, and returns its exit status."""
    command = [program, "bake", "--delegate", f"--scratch={shared}", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as process:
        assert process.stdout is not None
        for line in process.stdout:
            if line.startswith(REQUEST_PREFIX + "[["):
                tasks = json.loads(line.removeprefix(REQUEST_PREFIX))
                commands = [[program, *task] for task in tasks]
                answer = run_step(client, commands)
                print(answer, file=process.stdin, flush=True)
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
