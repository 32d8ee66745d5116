"""Long studies, run from a checkout as ``python -m validation NAME``."""
