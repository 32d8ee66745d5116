"""What the columns mean: which are the nodes, which the signs, and what each sign weighs."""
