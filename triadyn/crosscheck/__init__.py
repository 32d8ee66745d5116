"""Statistical comparison of engines, the exact chain and tables from other programs."""
