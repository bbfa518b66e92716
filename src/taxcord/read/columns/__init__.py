"""Which columns of a table hold the taxonomy, and in what order. Start at `layout.py`.

The rows decide before the headings do. Two columns *nest* if each taxon of the finer one lies
within one taxon of the other, and else they *cross*.
"""
