import json
import os
import signal
import time
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor

import pytest
from click.testing import CliRunner

import taxcord
from taxcord.cli.main import cli
from taxcord.project.batches import dispatch
from taxcord.project.batches.processes import Processes


class Recording(ThreadPoolExecutor):
    """Notes whether each task carried the job, and breaks down after `most` tasks."""

    def __init__(self, most=1000):
        super().__init__(2)
        self.most, self.carried = most, []

    def submit(self, function, digest, job, entry):
        if len(self.carried) == self.most:
            raise RuntimeError("the cluster is gone")
        self.carried.append(job is not None)
        return super().submit(function, digest, job, entry)


def test_every_way_of_running_gives_the_same(replicates, taxonomy, monkeypatch):
    monkeypatch.setattr(dispatch, "_ALWAYS_SENT_BYTES", 0)
    given = ([replicates, "(t1,t2,stranger);", "((a,b);"], taxonomy)
    alone = taxcord.batch(*given)
    assert taxcord.batch(*given, jobs=2) == alone
    with Recording() as executor:
        assert taxcord.batch(*given, executor=executor) == alone
    assert 0 < sum(executor.carried) < len(alone.trees)


def test_weights_and_splits_come_back_as_numbers(replicates, taxonomy):
    """A NumPy number in an outcome would be packed as bytes."""
    options = {"weights": {"t1": 1 / 3}, "split_cost": 0.5}
    with ThreadPoolExecutor(1) as executor:
        sent = taxcord.batch(replicates, taxonomy, executor=executor, **options)
    assert sent == taxcord.batch(replicates, taxonomy, **options)


def test_a_broken_executor_does_not_lose_finished_trees(replicates, taxonomy):
    with Recording(most=4) as executor:
        result = taxcord.batch(replicates, taxonomy, ties=False, executor=executor)
    errors = [tree.error for tree in result.trees]
    assert errors == [None] * 4 + ["the worker failed: the cluster is gone"] * 2


class Losing(ThreadPoolExecutor):
    """Loses the answer for each tree `times` times, as Dask does when a worker dies holding it."""

    def __init__(self, times):
        super().__init__(2)
        self.times, self.sent = times, Counter()

    def submit(self, function, digest, job, entry):
        self.sent[entry] += 1
        if self.sent[entry] > self.times:
            return super().submit(function, digest, job, entry)
        lost = Future()
        lost.set_exception(ValueError("the answer was lost"))
        return lost


def test_a_tree_whose_answer_is_lost_is_sent_once_more(replicates, taxonomy):
    with Losing(times=1) as executor:
        result = taxcord.batch(replicates, taxonomy, executor=executor)
    assert result == taxcord.batch(replicates, taxonomy)
    with Losing(times=2) as executor:
        result = taxcord.batch(replicates, taxonomy, executor=executor)
    assert {tree.error for tree in result.trees} == {"the worker failed: the answer was lost"}


@pytest.mark.parametrize("options", [{"jobs": 0}, {"jobs": 2, "executor": Recording()}])
def test_bad_usage(replicates, taxonomy, options):
    with pytest.raises(taxcord.UsageError, match="jobs"):
        taxcord.batch(replicates, taxonomy, **options)


def test_a_dead_process_costs_one_task_and_leaving_stops_the_rest():
    with Processes(1) as processes:
        dying, after = processes.submit(os._exit, 9), processes.submit(os.getpid)
        with pytest.raises(ChildProcessError, match="status 9"):
            dying.result()
        worker = after.result()
        processes.submit(time.sleep, 3600)
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_survives_the_death_of_a_worker(tmp_path, newicks, taxonomy, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(dispatch, "_ALWAYS_SENT_BYTES", 0)
    (tmp_path / "many.nwk").write_text("".join(newicks * 5))
    arguments = ["batch", str(tmp_path / "many.nwk"), "--taxonomy", str(taxonomy), "--json"]
    collect, killed = dispatch._Dispatcher.collect, []

    def collect_and_kill(dispatcher):
        outcomes = collect(dispatcher)
        if outcomes and not killed:
            workers = cluster.scheduler.workers.values()
            killed.append(max(workers, key=lambda worker: len(worker.processing)).pid)
            os.kill(killed[0], signal.SIGKILL)
        return outcomes

    monkeypatch.setattr(dispatch._Dispatcher, "collect", collect_and_kill)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=tmp_path,
    ) as cluster:
        done = CliRunner().invoke(cli, [*arguments, "--dask", cluster.scheduler_address])
    assert done.exit_code == 0 and killed, done.stderr
    alone = json.loads(CliRunner().invoke(cli, arguments).stdout)
    assert all(json.loads(done.stdout)[key] == alone[key] for key in ("leaves", "taxa"))
