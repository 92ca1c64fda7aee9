import re
import shlex
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from distributed import Client

MANUAL = Path(__file__).parents[3] / "docs" / "how-to" / "sweep.md"
# As on Windows, where a process keeps its first parent's id.
WORKER = """
import os, sys
from tunnelcheck.comparisons.studies.sweep_workers import _exit_with_parent

os.getppid = lambda: int(sys.argv[1])
print("watching", flush=True)
_exit_with_parent(int(sys.argv[1]))
"""


def start(stack, *arguments, **options):
    process = stack.enter_context(subprocess.Popen([sys.executable, *arguments], **options))
    stack.callback(process.terminate)
    return process


@pytest.mark.slow
@pytest.mark.parametrize("reaped", [True, False])
def test_a_worker_ends_with_its_sweep_and_no_sooner(reaped):
    with ExitStack() as stack:
        sweep = start(stack, "-c", "input()", stdin=subprocess.PIPE)
        worker = start(stack, "-c", WORKER, str(sweep.pid), stdout=subprocess.PIPE, text=True)
        assert worker.stdout.readline() == "watching\n"
        time.sleep(1)
        assert worker.poll() is None
        sweep.kill()
        if reaped:
            sweep.wait()
        assert worker.wait(60) == 1


@pytest.mark.slow
def test_the_manuals_cluster_listens_on_this_machine_alone(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = str(spare.getsockname()[1])
    scheduler, worker = re.findall(r"^dask .*", MANUAL.read_text(encoding="utf-8"), re.MULTILINE)
    commands = (
        f"{scheduler.replace(':8787', ':0')} --port {port}",
        worker.replace("8786", port).replace("--nworkers 4", "--nworkers 1"),
    )
    assert all("--host 127.0.0.1 --dashboard-address 127.0.0.1:" in command for command in commands)
    with ExitStack() as stack:
        started = [psutil.Process(start(stack, "-m", *shlex.split(each), cwd=tmp_path).pid) for each in commands]
        with Client(f"tcp://127.0.0.1:{port}", timeout=120, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
        processes = [each for process in started for each in (process, *process.children(recursive=True))]
        sockets = [each for process in processes for each in process.net_connections()]
        hosts = [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]
    assert hosts == ["127.0.0.1"] * 5  # the scheduler, the nanny, the worker, and two sets of HTTP pages
