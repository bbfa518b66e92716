"""Check one tree, in whichever thread, process or machine it was sent to.

Only bytes and text cross over, so that any executor can carry them.
"""

import logging
import marshal
import pickle
import secrets
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, NotRequired, TypedDict

import numpy as np

import taxcord
from taxcord.concordance.verdict import Verdict, judge
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import Discord, find_discord
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import quietly, warn
from taxcord.read.load import Prepared
from taxcord.read.trees.entries import TreeEntry
from taxcord.rooting.doubt import written_as_unrooted
from taxcord.write.results.check_summary import summarize_rank


class Outcome(TypedDict):
    """What became of one tree. The checkpoint stores this, so keys may be added but not changed."""

    error: NotRequired[str]
    bad_usage: NotRequired[bool]
    leaves: NotRequired[int]
    ranks: NotRequired[list[dict[str, Any]]]  # the fields of `RankResult`
    labeled: NotRequired[list[tuple[list[str], list[str]]]]  # ranks, and the leaves with just those
    warnings: NotRequired[list[str]]
    verdict: NotRequired[Verdict]


@dataclass(frozen=True, eq=False)
class Job:
    """What trees have in common."""

    prepared: Prepared
    settings: Settings
    unrooted: bool  # no tree's root is to be trusted
    packed: bytes  # the three as they were before any tree filled their caches
    digest: str  # differs whenever the taxonomy, the weights, an option or the program does

    @classmethod
    def of(cls, prepared: Prepared, settings: Settings, unrooted: bool) -> "Job":
        packed = pickle.dumps((taxcord.__version__, prepared, settings, unrooted))
        return cls(prepared, settings, unrooted, packed, sha256(packed).hexdigest())


_jobs: dict[str, Job] = {}  # the last one that this process was sent, by digest
_process_name = secrets.token_hex(8)


def check_remotely(digest: str, packed_job: bytes | None, packed_entry: bytes) -> bytes | str:
    """The packed outcome; or, if the job is needed and was left out, a name for this process."""
    job = _jobs.get(digest)
    if job is None:
        if packed_job is None:
            return _process_name
        version, *parts = pickle.loads(packed_job)
        if version != taxcord.__version__:
            raise RuntimeError(f"it has taxcord {taxcord.__version__}, where {version} is needed")
        prepared, settings, unrooted = parts
        job = Job(prepared, settings, unrooted, b"", digest)
        forget_jobs()
        _jobs[digest] = job
    # It is plain data as JSON is, but several times as quick. Every Python 3 reads version 4.
    return marshal.dumps(dict(check_entry(job, pickle.loads(packed_entry))), 4)


def forget_jobs() -> None:
    _jobs.clear()


def check_entry(job: Job, entry: TreeEntry) -> Outcome:
    try:
        with quietly(with_progress=False) as held:
            dataset = job.prepared.bind(entry.parse())
            reason = written_as_unrooted(dataset.tree, marked_unrooted=dataset.marked_unrooted)
            if reason and job.settings.reading.strong:
                warn(f"what --strong cuts depends on the root, but {reason}")
            discord = find_discord(dataset, job.settings)
            rooted = not (reason or job.unrooted)
            verdict = judge(discord, job.prepared.options.min_support, rooted=rooted)
    except (InputError, UsageError) as error:
        return {"error": str(error), "bad_usage": isinstance(error, UsageError)}
    except MemoryError:
        return {"error": "this tree needs more memory than is free"}
    except Exception as error:  # even a fault of ours must not lose the other trees
        return {"error": f"taxcord failed on this tree, which is a bug: {error!r}"}
    return {
        "leaves": len(discord.dataset.tree.leaves),
        "ranks": [summarize_rank(found) for found in discord.ranks],
        "labeled": _labeled_leaves(discord),
        "warnings": [text for level, text in held if level > logging.INFO],
        "verdict": verdict,
    }


def reading_notes(job: Job, entry: TreeEntry) -> list[str] | None:
    """What is found and assumed in reading a tree, or None if it cannot be read."""
    with suppress(Exception), quietly(with_progress=False) as held:  # `check_entry` reports it
        job.prepared.bind(entry.parse())
        return [text for level, text in held if level == logging.INFO]
    return None


def _labeled_leaves(discord: Discord) -> list[tuple[list[str], list[str]]]:
    """The leaves, grouped by the ranks at which they have a taxon, so that each is named once."""
    ranks = discord.dataset.chosen_ranks
    has_taxon = np.stack([rank.colors >= 0 for rank in ranks], axis=1)
    if has_taxon.all():
        return [([rank.name for rank in ranks], discord.dataset.tree.leaf_names.tolist())]
    patterns = has_taxon.view(f"V{len(ranks)}").ravel()
    _, firsts, groups = np.unique(patterns, return_index=True, return_inverse=True)
    return [
        (
            [rank.name for rank, has in zip(ranks, has_taxon[first], strict=True) if has],
            discord.dataset.tree.leaf_names.take(groups == group).tolist(),
        )
        for group, first in enumerate(firsts)
    ]
