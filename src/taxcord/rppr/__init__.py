"""`taxcord-rppr`, the stand-in for pplacer's `rppr`. Nothing else imports this package."""
