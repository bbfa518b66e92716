"""The rule of Matsen and Gallagher. Start at `places.py`; docs/paper.md defines its words."""
