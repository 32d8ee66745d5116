"""Parquet files, read by pyarrow into a DataFrame, which also restores the labels of its rows.

Parquet stores repeated values very compactly, so a small file can hold a huge table. Its size is
therefore checked first, and repeated strings are never written out.
"""

import io

import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.io.networks import objects
from triadyn.io.networks.decoded import BYTES_PER_LINK, LinkList, LinkTable
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError, check_unpacked_size

_BYTES_PER_VALUE = 8
_COPIES = 3  # the table is held by pyarrow, by pandas, and in our columns
_SMALL_BATCH = 16  # rows


def decode(data: bytes, reading: Reading) -> LinkTable | LinkList:
    """Decode a Parquet file as the DataFrame that it holds, without its nested columns."""
    try:
        file = pq.ParquetFile(io.BytesIO(data))
        nested = [field.name for field in file.schema_arrow if pa.types.is_nested(field.type)]
        names = [name for name in file.schema_arrow.names if name not in nested]
        file = pq.ParquetFile(io.BytesIO(data), read_dictionary=_check_size(file, names))
        table = file.read(names if nested else None, use_threads=False, use_pandas_metadata=True)
        frame = table.to_pandas(use_threads=False)
    except pa.ArrowMemoryError:
        raise
    except (OSError, pa.ArrowException):
        raise ReadError("the Parquet file is damaged or cut short") from None
    decoded = objects.decode(frame, reading)
    if nested:
        decoded.warnings.append(f"columns of lists or records are ignored: {', '.join(nested)}")
    return decoded


def _check_size(file: pq.ParquetFile, names: list[str]) -> list[str]:
    """Refuse columns that are too large. Return those that can be read as dictionaries."""
    metadata = file.metadata
    size = 0
    prefixed = set()  # these store only how each string differs from the one before
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for i in range(group.num_columns):
            chunk = group.column(i)
            if chunk.path_in_schema in names:
                width = max(file.schema.column(i).length or 0, _BYTES_PER_VALUE)
                size += max(chunk.total_uncompressed_size, chunk.num_values * width)
                if any(encoding.endswith("BYTE_ARRAY") for encoding in chunk.encodings):
                    prefixed.add(chunk.path_in_schema)
    for_links = metadata.num_rows * BYTES_PER_LINK
    check_unpacked_size(size, _COPIES * size + for_links)
    if prefixed:  # their size shows only as they are unpacked
        for batch in file.iter_batches(_SMALL_BATCH, columns=list(prefixed), use_threads=False):
            size += batch.get_total_buffer_size()
            check_unpacked_size(size, 0)
        check_unpacked_size(size, _COPIES * size + for_links)
    return [name for name in names if name not in prefixed]
