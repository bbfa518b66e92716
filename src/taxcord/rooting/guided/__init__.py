"""Roots that the user asks for, by an outgroup or by a reference tree.

guide       the two groups of leaves that the root should part; other leaves have no say
misplaced   a leaf of one group on the side of the other
"""
