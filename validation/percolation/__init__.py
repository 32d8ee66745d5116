"""Test whether `triadyn.analyse` recovers thresholds and exponents that are known.

`calibration` analyses many small sweeps of known transitions, and counts how often the truth lies
within the stated errors. `exact_exponents` analyses one large sweep of bond percolation, and
synthetic runs that have no corrections to scaling.

The study writes these files, which README.md in this folder discusses:

- calibration.csv: for each known transition, the verdicts and how often the errors cover the truth;
- trials.csv: each sweep behind that table;
- exponents.csv: each estimate for bond percolation beside its exact value;
- fits.csv and percolation.png: the fits behind those estimates;
- by_size.csv: tau and d_f at the threshold, as the lattice grows;
- coverage.csv: how often a statistical error covers the true value, in the synthetic data.
"""

from validation.percolation import calibration, exact_exponents
from validation.study import Study


def run(study: Study) -> None:
    """Run the study and save its results."""
    calibration.run(study)
    exact_exponents.run(study)
