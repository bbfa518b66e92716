"""Keep an executor supplied with tasks, and hand back their outcomes as they arrive.

A job can be hundreds of megabytes, and `concurrent.futures` has no way to send something to each
worker once. So a large job is left out, and goes along only when a worker answers that it lacks it.
"""

import marshal
import pickle
from collections import Counter
from collections.abc import Generator, Iterable
from concurrent.futures import Executor, Future
from queue import SimpleQueue

from taxcord.model.processes import wait_for
from taxcord.project.batches.tasks import Place, Task
from taxcord.project.batches.work import Outcome, check_remotely, forget_jobs

_ALWAYS_SENT_BYTES = 50_000
_MOST_WAITING_BYTES = 256 * 10**6
# A task with the job may land on another worker than the one that asked, so it is sent again.
_REQUESTS_PER_SENDING = 16


def dispatch(
    tasks: Iterable[Task], executor: Executor, most_waiting: int
) -> Generator[tuple[Task, Outcome], None, None]:
    dispatcher = _Dispatcher(executor)
    try:
        for task in tasks:
            dispatcher.submit(task, pickle.dumps(task.entry), False)
            while dispatcher.is_full(most_waiting) or not dispatcher.finished.empty():
                yield from dispatcher.collect()
        while dispatcher.waiting:
            yield from dispatcher.collect()
    finally:
        for future in dispatcher.waiting:
            future.cancel()
        forget_jobs()


class _Dispatcher:
    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        self.waiting: dict[Future[bytes | str], tuple[Task, bytes]] = {}
        self.waiting_bytes = 0
        self.finished: SimpleQueue[Future[bytes | str]] = SimpleQueue()
        self.requests: Counter[tuple[str, str]] = Counter()
        self.failed_once: set[Place] = set()

    def is_full(self, most_waiting: int) -> bool:
        too_large = self.waiting_bytes > _MOST_WAITING_BYTES and len(self.waiting) >= 16
        return too_large or len(self.waiting) >= most_waiting

    def submit(self, task: Task, packed_entry: bytes, with_job: bool) -> None:
        job = task.job
        packed_job = job.packed if with_job or len(job.packed) <= _ALWAYS_SENT_BYTES else None
        try:
            future = self.executor.submit(check_remotely, job.digest, packed_job, packed_entry)
        except Exception as error:  # a broken executor must not lose the trees that are done
            future = Future()
            future.set_exception(error)
        self.waiting[future] = task, packed_entry
        self.waiting_bytes += len(packed_entry)
        future.add_done_callback(self.finished.put)

    def collect(self) -> list[tuple[Task, Outcome]]:
        """Wait for one answer. It is an outcome, unless the task has to be sent again."""
        future = wait_for(self.finished)
        task, packed_entry = self.waiting.pop(future)
        self.waiting_bytes -= len(packed_entry)
        try:
            answer = future.result()
        except Exception as error:
            # The tree may not be to blame: Dask fails an answer whose worker dies as it is fetched.
            if task.place not in self.failed_once:
                self.failed_once.add(task.place)
                self.submit(task, packed_entry, False)
                return []
            return [(task, {"error": f"the worker failed: {str(error) or type(error).__name__}"})]
        if isinstance(answer, bytes):
            return [(task, marshal.loads(answer))]
        request = answer, task.job.digest
        self.submit(task, packed_entry, self.requests[request] % _REQUESTS_PER_SENDING == 0)
        self.requests[request] += 1
        return []
