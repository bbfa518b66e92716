"""What the decisions rest on: the ages of forks, how far and how mixed taxa lie, and support."""
