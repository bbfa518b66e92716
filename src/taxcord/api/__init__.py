"""The functions and results that `taxcord` exports, one module per command."""
