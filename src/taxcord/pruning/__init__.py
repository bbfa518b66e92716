"""The leaves to remove so that all ranks agree at once. Start at `removal.py`.

The search itself is `taxcord.cut.all_ranks`. A taxon is *lost* if all its leaves are removed.
"""
