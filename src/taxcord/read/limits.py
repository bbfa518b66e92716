"""How large an input may be."""

from taxcord.model.errors import InputError

MAX_LEAVES = 20_000_000
MAX_NODES = 3 * MAX_LEAVES  # leaves room for nodes with one child
MAX_TREES = 1_000_000  # in one file that is read whole
MAX_RANKS = 200
MAX_BYTES = 8 * 10**9  # of one file, or of what is taken from one archive, after decompression
MAX_TAR_HEADERS = 4 * 10**6  # bytes in one archive; enough for thousands of files

# Trees and tables shrink 5 to 100 times. What shrinks far more and is large is taken for a bomb.
MAX_EXPANSION = 500
FREE_EXPANSION_BYTES = 256 * 10**6


def check_size(size: int, file: str, part: str = "") -> None:
    if size > MAX_BYTES:
        raise InputError(f"holds more than {MAX_BYTES / 10**9:g} GB of data{part}, the limit", file)


def check_expansion(size: int, stored_size: int, file: str) -> None:
    check_size(size, file)
    check_ratio(size, stored_size, file)


def check_ratio(size: int, stored_size: int, file: str) -> None:
    if size > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * stored_size):
        raise InputError(
            f"expands to more than {MAX_EXPANSION} times its size, the limit, as an archive bomb"
            " does; if it is real data, unpack it first",
            file,
        )


def check_tar_headers(size: int, file: str) -> None:
    if size > MAX_TAR_HEADERS:
        cause = f"has more than {MAX_TAR_HEADERS / 10**6:g} MB of tar headers, the limit; unpack it"
        raise InputError(cause, file)


def check_tree_size(leaves: int, nodes: int, file: str) -> None:
    if leaves > MAX_LEAVES:
        raise InputError(f"the tree has more than {MAX_LEAVES:,} leaves, the limit", file)
    if nodes > MAX_NODES:
        raise InputError(f"the tree has more than {MAX_NODES:,} nodes, the limit", file)


def check_tree_count(count: int, file: str) -> None:
    if count > MAX_TREES:
        raise InputError(f"holds more than {MAX_TREES:,} trees, the limit", file)
