"""What each release promised: its surface, and that the files it wrote still open.

The *surface* is all that a user's program can name: functions, arguments, attributes, flags, exit
statuses, JSON keys, table columns and file names. A folder such as `v0.1.0/` holds that as
`surface.json`, beside files that the release wrote. `record.py` made them, and they are never
edited or made anew: if a test here fails, the code has broken a promise.
"""
