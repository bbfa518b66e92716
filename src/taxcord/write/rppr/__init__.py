"""Files laid out as pplacer's `rppr` writes and reads them."""
