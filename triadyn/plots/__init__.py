"""What the figures of all commands have in common: axes, colours, and the drawing of graphs.

`layout` says where the nodes lie, `style` how links look, and `graph_drawing` puts both on
matplotlib axes. `state` uses them to draw one signed graph.
"""
