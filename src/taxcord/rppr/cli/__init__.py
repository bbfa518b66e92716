"""The flags, streams and exit statuses of `rppr`."""
