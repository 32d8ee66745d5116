"""`triadyn.check`, which tests the output of another program against the model.

A user's file becomes a verdict in four steps, which `run` leads through.

1. **Read.** `columns` opens the file, and decides which column holds what.
2. **Compare.** Each comparison gives a p-value.

   - `tables` handles a table of runs, a table of means, and a curve against time. `sampling` makes
     our own runs of the same model, and `statistics` tests each of the user's measurements against
     them, or against the exact Markov chain if the graph is small.
   - `logs` handles a log of flips. It needs no runs of ours, because the rule gives the probability
     of every flip.
   - With no file, `engines` compares our own engines with each other and with the exact chain.

3. **Decide.** The Bonferroni correction multiplies the smallest p-value by the number of
   comparisons. The file disagrees if the result is below the false-alarm rate, 0.001. Otherwise it
   agrees, provided that it also excludes the rival models that `scope` describes.
4. **Explain.** `causes` lists the usual ways in which a program differs from the model, such as
   another boundary or another unit of time. After a disagreement, step 2 is repeated under each of
   them, and those that fit the file become hints.

`report` holds the result and prints it, and `picture` draws it.
"""
