"""Matrix Market, through scipy."""

import io
import re

import scipy.io

from triadyn.io.networks.decoded import Listing, declared_nodes
from triadyn.io.networks.objects.arrays import from_matrix
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import FileFault


def decode(text: str, reading: Reading) -> Listing:
    banner, _, body = text.lstrip().partition("\n")
    # Files with weights are often declared a pattern, and scipy would drop their signs.
    weighted = len(body.rstrip().rpartition("\n")[2].split()) > 2
    banner = re.sub("(?i)integer|pattern" if weighted else "(?i)integer", "real", banner)
    data = f"%%{banner.lstrip('%')}\n{body}\n".encode()
    try:
        rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(data))
        if entries > 2 * len(data):
            raise ValueError(f"it declares {entries:,} entries, and is cut short")
        declared_nodes(max(rows, columns))
        matrix = scipy.io.mmread(io.BytesIO(data))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise FileFault(f"the Matrix Market file cannot be read: {error}") from None
    return from_matrix(matrix, reading, range(1, rows + 1))
