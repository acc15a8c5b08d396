"""The default neighbourhood: the map that all samples would give, at a cost in step with them.

A small survey is one kriging system. A large one is cut into overlapping *patches*, whose results
are blended. Every sample has a part in the system of each patch: near ones as they are, and far
ones in *pools* that stand for their mean. The samples and pools of a system are its *members*.

=================  ==========================================================================
`neighbourhood`    Runs the steps below, and blends the patches. Start here.
`members`          The members of a system, and the models that can share one
`frame`            The coordinates in which the survey is divided
`patches`          The division into patches, and their weights
`layout`           The members of each patch
`budget`           How many pools each patch needs
`overall`          The mean and the drift, estimated once from the whole survey
`patch_kriging`    The kriging equations of one patch
`far_field`        A short cut for fine grids, after the fast multipole method
`boxes`            The boxes of cells that the short cut works on, and their polynomials
=================  ==========================================================================
"""
