"""Sweeps make runs over a grid of the model's options, and store them in a folder.

Each combination of values, such as size = 33 and p = 0.46, is a *point* (`points`, `grid`). The
function `sweep` (`run`) finds out which runs the folder still lacks, has them made on this machine
or on a cluster (`blocks`, `cluster`, `worker`), and stores them. A `Sweep` (`stored`) reads them,
and draws them (`picture`, `quantities`).

What is in a folder
-------------------
::

    manifest.json   the model, the seed, and how many runs were asked for at each point
    runs/           one row for each run
    clusters/       histograms of the sizes of clusters
    masses/         the negative links in regions of growing size, for fractal dimensions
    states/         some final states, if the sweep has observables of the user's own
    damaged/        files that were set aside; nothing reads or deletes them
    .partial/       files that are still being written

A *batch* is a range of consecutive runs at one point. It is stored as three Parquet files, one in
each of runs/, clusters/ and masses/ (`batches`, `tables`). A file's name gives its point, its runs
and a checksum. The file of runs also holds a copy of the `manifest`, and the names of the other two
files, its *companions*. There is no index that could go out of date: `contents` lists the files
and verifies them each time that they are needed.

Why a crash loses no stored run
-------------------------------
A stored file is never edited. `store` writes each new file in .partial/, flushes it to the disk,
and then renames it into place, which either happens completely or not at all. The file of runs goes
last, and a batch does not count without it. So a crash costs only the batches that were under way.
A run's random numbers depend only on the seed, the point and the run's number, so the next command
makes exactly the rows that were lost. The same goes for a file that fails its checksum. A lock
keeps a second sweep from writing to the folder at the same time.

Which files belong to a folder
------------------------------
People copy files between folders, and manifest.json can be lost or overwritten like any file. Since
every file of runs says which model, seed and graph it comes from, `ownership` takes a vote:

1. If at least half of the files agree with manifest.json, then it is right.
2. If none does, or it is unreadable, then two thirds of the votes decide, provided that those files
   hold most of the runs. A readable manifest has one vote. The manifest is rebuilt from the files.
3. Otherwise the folder is refused, and nothing in it is changed.

Files on the losing side are an error for a reader, and the next `sweep` moves them to damaged/.
Files of the same model and seed are accepted at any point, so folders can be merged by copying.

A user's own graph is recognised by a hash of its links (`digests`). A user's functions cannot be
stored, so they are called again and compared with what is stored (`origins`, `functions`). For that
purpose a sweep with observables keeps some final states (`samples`, `states`, `state_file`).
"""
