"""Reading a stored sweep: the class `Sweep`, and the function `open_sweep`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.io.output import PathLike
from triadyn.model.words import model_in_words, value_in_words
from triadyn.sweeps import tables
from triadyn.sweeps.batches import StoredBatch, total_runs
from triadyn.sweeps.contents import Contents
from triadyn.sweeps.manifest import origin_of
from triadyn.sweeps.ownership import stored_manifest
from triadyn.sweeps.points import KEYS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_PARTS_JOINED_AT_ONCE = 200


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Displayed):
    """A sweep gives access to the runs that are stored in a folder.

    You get one from `sweep` or `open_sweep`. The files are verified and read when a table is first
    asked for, and a damaged file is an error that names it. Print a sweep to see a summary.

    Attributes
    ----------
    path : pathlib.Path
        The folder.
    manifest : dict
        The model, the seed and the points that were asked for, as in manifest.json.
    computed : int
        How many runs were added by the call that returned this object.
    seed : int
        The seed of all the runs.
    varied : tuple of str
        The options that have more than one value.
    description : str
        What the points have in common, in one line.
    runs : pandas.DataFrame
        One row for each run, ordered by size, p, the other swept options, and the run's number.
    clusters : pandas.DataFrame
        For each point and each block of 10 runs, the ``count`` of clusters of ``s`` negative links
        in the frozen runs.
    masses : pandas.DataFrame
        For each point, block and size ``r``, how many ``boxes`` and ``discs`` were placed in frozen
        states, and how many negative links they held in all. It is empty except on an undiluted
        triangular or square torus.

    Examples
    --------
    >>> import tempfile, triadyn
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stored = triadyn.sweep("square", size=4, p=[0.4, 0.6], runs=10, rng=1, out=folder)
    ...     stored.runs.groupby("p")["frozen"].sum().to_dict()
    {0.4: 10, 0.6: 10}
    >>> stored.varied
    ('p',)
    >>> stored.description
    'square lattice, periodic, size = 4; local rule, k = 4; random start, 50% positive'
    """

    path: Path
    manifest: dict[str, Any]
    computed: int = 0

    @property
    def seed(self) -> int:
        """The seed of all the runs."""
        return int(self.manifest["seed"])

    @property
    def varied(self) -> tuple[str, ...]:
        """The options that have more than one value."""
        return tuple(name for name in KEYS if isinstance(self.manifest["parameters"][name], list))

    @property
    def description(self) -> str:
        """A line that says what the points have in common."""
        common = self.manifest["parameters"] | dict.fromkeys(self.varied)
        no_limit = "; no time limit" if common["max_time"] == "none" else ""
        return model_in_words(common) + no_limit

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """The table of runs, ordered by size, p, the other swept options, and the run's number."""
        parts = (
            tables.completed("runs", batch.read("runs"), batch.span.point)
            for batch in self._batches
        )
        return _joined("runs", parts)

    @cached_property
    def clusters(self) -> "pd.DataFrame":
        """The ``count`` of clusters of ``s`` links, for each point and each block of runs."""
        return _joined("clusters", self._sums_by_point("clusters"))

    @cached_property
    def masses(self) -> "pd.DataFrame":
        """The number and the total mass of boxes and discs, for each point, block and ``r``."""
        return _joined("masses", self._sums_by_point("masses"))

    @public
    def plot(
        self, of: str | None = None, *, over: str | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw the mean of a column against a swept option, with its standard error.

        There is a curve for each size, and for each value of any other swept option. Runs that
        froze, that jammed and that were cut off are averaged apart, and have different markers.

        Parameters
        ----------
        of : str, optional
            A column of `runs`, such as "time" or one of your observables; "frustrated_fraction"; or
            an event such as "wraps=2" or "wraps>=1", whose probability is drawn. The default is
            P_inf. With `average` it is the stationary negative fraction, and under a rule with a
            temperature it is the frustrated fraction.
        over : str, optional
            The option on the x axis. The default is the one with the most values, but the size
            only if nothing else varies.
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default a new pyplot figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``ax.figure.savefig(path)`` saves the picture.

        Examples
        --------
        >>> import tempfile, triadyn
        >>> from matplotlib.figure import Figure
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     stored = triadyn.sweep("square", size=[4, 6], p=[0.4, 0.6], runs=10, out=folder)
        ...     ax = stored.plot("wraps=2", ax=Figure().subplots())
        >>> ax.get_xlabel(), ax.get_ylabel()
        ('p', 'P(wraps = 2)')
        """
        from triadyn.sweeps.picture import draw_means

        return draw_means(ax, self.runs, self.manifest, self.description, of, over)

    def to_dict(self) -> dict[str, Any]:
        """Return the summary that ``triadyn sweep --json`` prints.

        Returns
        -------
        dict
            The folder (``out``), the ``seed``, the model's ``parameters``, the names of the
            ``varied`` options and of the ``observables``, the numbers of stored ``points`` and
            ``runs``, how many of these runs are ``frozen`` and ``jammed``, and ``computed``.

        Examples
        --------
        >>> import tempfile, triadyn
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     summary = triadyn.sweep("square", size=[4, 6], p=0.6, runs=5, out=folder).to_dict()
        >>> summary["points"], summary["runs"]
        (2, 10)
        """
        return {
            "out": str(self.path),
            "seed": self.seed,
            "parameters": self.manifest["parameters"],
            "varied": list(self.varied),
            "observables": list(self.manifest["observables"]),
            "points": len({batch.span.point for batch in self._batches}),
            "runs": total_runs(self._batches),
            **self._endings,
            "computed": self.computed,
        }

    def _lines(self) -> list[tuple[str, object]]:
        summary, parameters = self.to_dict(), self.manifest["parameters"]
        unended = "ran to the limit" if parameters["average"] else "cut off"
        endings = self._endings | {unended: summary["runs"] - sum(self._endings.values())}
        lines = [
            ("folder", summary["out"]),
            ("model", self.description),
            *((name, value_in_words(parameters[name])) for name in self.varied),
            ("observables", ", ".join(summary["observables"])),
            ("engine", parameters["engine"]),
            ("seed", self.seed),
            ("stored", f"{summary['runs']} runs at {summary['points']} points"),
            ("of these", ", ".join(f"{count} {how}" for how, count in endings.items() if count)),
            ("computed now", f"{self.computed} runs"),
        ]
        return [(label, value) for label, value in lines if value != ""]

    @cached_property
    def _batches(self) -> list[StoredBatch]:
        """The batches in the order of the rows, once every file has been verified."""
        contents = Contents(self.path, self.manifest)
        if contents.damaged:
            path, fault = next(iter(contents.damaged.items()))
            raise ValueError(f"{path} {fault}: run the sweep's command again to mend it")
        origins = {origin_of(batch.manifest) for batch in contents.whole}
        checked_origins = set(self.manifest.get("origins", ()))
        if len(origins) > 1 and not origins <= checked_origins:
            checks.warn(
                f"{self.path} holds runs from {len(origins)} folders, which may have used "
                "different observables or graph functions: run the sweep's command to check that"
            )
        return contents.whole

    @cached_property
    def _endings(self) -> dict[str, int]:
        """The numbers of frozen and jammed runs, found without loading the whole table."""
        counts = {"frozen": 0, "jammed": 0}
        for batch in self._batches:
            with pq.ParquetFile(batch.path("runs")) as file:
                columns = file.read(list(counts), use_threads=False)  # format 1 has no "jammed"
            for name, flags in columns.to_pydict().items():
                counts[name] += sum(flags)
        return counts

    def _sums_by_point(self, table: str) -> Iterator[pa.Table]:
        """Yield each point's clusters or masses, adding up the blocks that span several batches."""
        columns = list(tables.BY_BLOCK[table])
        keys, summed = columns[:2], columns[2:]
        for point, batches in groupby(self._batches, key=lambda batch: batch.span.point):
            rows = pa.concat_tables(batch.read(table).select(columns) for batch in batches)
            groups = rows.group_by(keys, use_threads=False)
            sums = groups.aggregate([(name, "sum") for name in summed])
            sums = sums.rename_columns({f"{name}_sum": name for name in summed})
            ordered = sums.sort_by([(key, "ascending") for key in keys])
            yield tables.completed(table, ordered, point)


def _joined(table: str, parts: Iterator[pa.Table]) -> "pd.DataFrame":
    """Join the parts of a table, a few at a time, because even one row takes many kilobytes."""
    joined = []
    while some := list(islice(parts, _PARTS_JOINED_AT_ONCE)):
        joined.append(pa.concat_tables(some, promote_options="permissive").combine_chunks())
    whole = pa.concat_tables(joined or [tables.empty(table)], promote_options="permissive")
    return whole.to_pandas()


@public
def open_sweep(path: PathLike) -> Sweep:
    """Open the sweep that is stored in a folder, without writing to it.

    The sweep may be unfinished, or still running.

    Parameters
    ----------
    path : str or path
        The folder that was given to `sweep` as `out`.

    Returns
    -------
    Sweep
        The stored sweep, whose tables are read when they are first asked for.

    Examples
    --------
    >>> import tempfile, triadyn
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = triadyn.sweep("square", size=[4, 6], p=0.6, runs=5, rng=1, out=folder)
    ...     stored = triadyn.open_sweep(folder)
    ...     stored.seed, len(stored.runs)
    (1, 10)
    """
    folder = Path(path)
    manifest = stored_manifest(folder) if folder.is_dir() else None
    if manifest is None:
        raise ValueError(f"{folder} holds no sweep: give the folder that a sweep wrote to")
    return Sweep(folder, manifest)
