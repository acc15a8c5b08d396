"""The classical moving neighbourhood, in which each site is kriged from its nearest samples.

`search.py` finds the neighbours, with the help of `sectors.py` and `shortcut.py`, and
`neighbourhood.py` kriges from them. `predecessors.py` is the search of sequential methods.
"""
