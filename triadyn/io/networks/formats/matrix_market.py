"""Matrix Market files, read by scipy."""

import io
import re

import scipy.io

from triadyn.io.networks.decoded import LinkList, declared_nodes
from triadyn.io.networks.objects.arrays import from_matrix
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a Matrix Market file. Its nodes are numbered from 1."""
    banner, _, body = text.lstrip().partition("\n")
    # A file with weights is often declared to be a bare pattern, and scipy would drop its signs.
    last_line = body.rstrip().rpartition("\n")[2]
    has_weights = len(last_line.split()) > 2
    banner = re.sub("(?i)integer|pattern" if has_weights else "(?i)integer", "real", banner)
    data = f"%%{banner.lstrip('%')}\n{body}\n".encode()
    try:
        rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(data))
        if entries > 2 * len(data):  # scipy would allocate memory for all of them
            raise ValueError(f"it declares {entries:,} entries, and is cut short")
        declared_nodes(max(rows, columns))
        matrix = scipy.io.mmread(io.BytesIO(data))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise ReadError(f"the Matrix Market file cannot be read: {error}") from None
    return from_matrix(matrix, reading, range(1, rows + 1))
