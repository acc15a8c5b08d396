"""The kriging engine: it chooses the samples for each site, solves their systems and runs tiles.

Start at `solver.py`, which takes a `Problem` to one of two neighbourhoods, `seamless` or `moving`.
The kriging equations are in `systems.py`.

Shapes are given with these letters and words throughout:

d        the axes of the survey's `Geometry`
n        sites, or points of any kind
k        the members of a system: the samples, or pools of samples, that are kriged from
q        the points that stand for a block
sets     neighbour sets that are solved together, one system each
columns  the variables that are kriged at once, such as the indicators of several cut-offs
terms    the functions of a drift

Points come in as rows (n, d). Inner loops hold them as axes (d, n), and put the longest dimension
last, because numpy is slow along a short last axis.
"""
