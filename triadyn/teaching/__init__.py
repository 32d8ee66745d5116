"""The `show` command, which lets a class watch the dynamics flip by flip.

`movie.show` returns a `Movie`, which can take three forms. For the *narration* (text) and the
*animation* (a GIF), Python runs the reference dynamics and reports each flip. The *page* is one
HTML file that simulates in the browser, so that its reader can change the model while it runs.

`defaults` fills in the options that were not given. All three forms begin from an `initial_state`,
and use a `recording` of a run from there. The animation and the page both draw the graph as
`layout` places it.

How Python and the page fit together
------------------------------------
Python decides everything about the model, and `page` hands it over as one JSON object, which the
scripts in ``web/`` know as ``lesson``. They never call back.

====================  ==============  ======================================  ====================
part of ``lesson``    made by         holds                                   read by
====================  ==============  ======================================  ====================
``rule``              `rule_tables`   the rule's probabilities, for each      run.js,
                                      position of the slider                  rule_diagram.js
``sizes``             `sizes`         for each size, a lattice's unit cell,   lattice.js, graph.js
                                      or graphs with their layouts
``firstRun``          `page`          the initial signs, and the flips that   playback.js,
                                      the reference made from them            player.js
``text``              `lesson`        the explanations and experiments        controls.js
``style``             `page`          the colours of all our figures          picture.js
====================  ==============  ======================================  ====================

The scripts thus contain a Monte Carlo loop but no rule, and a new rule in `refimpl.rules` runs on
the page with no new JavaScript. `page.SCRIPTS` lists them in the order in which to read them.
"""
