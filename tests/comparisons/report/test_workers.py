import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tunnelcheck.comparisons.report import workers

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems draw in one process")


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(workers, "_usable_cores", lambda: 2)


def test_jobs_run_elsewhere_and_an_error_stays_with_its_job(two_cores):
    with workers.started([os.getpid, lambda: 1 / 0, lambda: "third"]) as (first, second, third):
        assert first() != os.getpid()
        with pytest.raises(ZeroDivisionError):
            second()
        assert third() == "third"


def test_the_jobs_of_a_worker_that_dies_are_done_here(two_cores):
    here = os.getpid()
    with workers.started([lambda: os.getpid() == here or os._exit(1)] * 3) as waiters:
        assert [wait() for wait in waiters] == [True] * 3


def test_nothing_is_forked_while_another_thread_works():
    def processes():
        with workers.started([os.getpid] * 3) as waiters:
            return {wait() for wait in waiters}

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(processes).result() == processes() == {os.getpid()}
