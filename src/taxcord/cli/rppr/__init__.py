"""`taxcord-rppr`: the flags, files and exit statuses of pplacer's `rppr`."""
