"""HTML reports that need no other file: their styles, SVG charts and pictures are all inline.

The building blocks are `page` (the HTML), `chart` and `picture` (the SVG), `palettes` and `markup`.
Several reports share `plot` (a variogram's chart), `samples` (descriptive statistics) and the
modules that put results into words: `verdicts`, `contributions`, `model_words` and `methods`.
Each of the other modules lays out the report of one tool.

Every report opens with a verdict in plain words, and gives the evidence after it.
"""
