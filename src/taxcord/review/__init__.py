"""What a person has decided about proposals, in this release or an earlier one.

`tables` reads her tables, and `rows` finds the change that a row stands for. `decisions` chooses
what `export` makes, and `ledger` carries decisions over to new proposals, which `saving` writes.
`baseline` compares a check with an earlier one. `log`, `outcome` and `notes` tell what was done.

row      of a table of `relabel`, `revise` or `prune`, with any that continue its list of members
written  a decision that a person wrote, unlike one that `--accept` makes
stale    a row that no longer fits the input, or for the ledger fits no proposal
"""
