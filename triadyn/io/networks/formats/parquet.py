"""Parquet, through pandas, which restores the labels of a matrix's rows."""

import io

import pandas as pd
import pyarrow as pa

from triadyn.io.networks import objects
from triadyn.io.networks.decoded import Listing, Table
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import FileFault


def decode(data: bytes, reading: Reading) -> Table | Listing:
    try:
        frame = pd.read_parquet(io.BytesIO(data))
    except (OSError, pa.ArrowException):
        raise FileFault("the Parquet file is damaged or cut short") from None
    return objects.decode(frame, reading)
