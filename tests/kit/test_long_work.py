import threading

import pytest

import tuiframe as tf
from tuiframe import kit
from tuiframe.testing import drive


class Worker(tf.Widget):
    work = kit.part(kit.LongWork)
    result = ""

    def draw(self, plane):
        plane.put_text(0, 0, self.result if self.work.advance(0) else "busy")

    def count(self, to):
        for _ in range(to):
            yield
        self.result = str(to)

    def call(self, function):
        self.result = yield function


async def test_a_job_goes_on_from_frame_to_frame_and_a_newer_one_replaces_it():
    worker = Worker()
    async with drive(worker, rows=1, cols=4) as pilot:
        worker.work.start(worker.count(10**12))
        assert not worker.work.advance(0.001)
        worker.work.start(worker.count(20))
        await pilot.wait_for(lambda: pilot.lines() == ["20  "])


async def test_a_function_runs_on_a_thread_while_the_widget_shows_that_it_is_busy():
    worker, seen, go = Worker(), [], threading.Event()

    def wait():
        go.wait(30)
        return "done"

    async with drive(worker, rows=1, cols=4) as pilot:
        worker.work.start(worker.call(wait))
        worker.after(0, lambda: (seen.append(worker.work.advance(0)), go.set()))
        await pilot.wait_for(lambda: pilot.lines() == ["done"])
    assert seen == [False]


def test_finish_gives_the_result_or_the_failure_at_once():
    worker = Worker()
    worker.work.start(worker.count(1000))
    worker.work.finish()
    assert (worker.result, worker.work.busy) == ("1000", False)
    worker.work.start(worker.call([].pop))
    with pytest.raises(IndexError):
        worker.work.finish()
    assert not worker.work.busy
