"""Tools that all of triadyn uses: argument checks, options, messages, progress and memory."""
