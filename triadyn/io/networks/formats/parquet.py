"""Parquet files, read by pandas, which also restores the labels of a matrix's rows."""

import io

import pandas as pd
import pyarrow as pa

from triadyn.io.networks import objects
from triadyn.io.networks.decoded import LinkList, LinkTable
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError


def decode(data: bytes, reading: Reading) -> LinkTable | LinkList:
    """Decode a Parquet file as the DataFrame that it holds."""
    try:
        frame = pd.read_parquet(io.BytesIO(data))
    except (OSError, pa.ArrowException):
        raise ReadError("the Parquet file is damaged or cut short") from None
    return objects.decode(frame, reading)
