"""Files as people save them: signed networks and tables of runs."""
