"""The machinery behind `taxcord.batch`: tasks, their dispatch, and the checkpoint."""
