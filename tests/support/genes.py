"""Gene trees of six genera, with chosen leaves out of place."""

import re

GENERA = {f"{genus.lower()}{n}": genus for genus in "ABCDEF" for n in range(5)}


def gene(moves=None, support=100):
    """Six genera of five leaves. A leaf that is moved comes to lie deep inside its host."""
    moves, clades = moves or {}, []
    for genus in "ABCDEF":
        own = [leaf for leaf in GENERA if GENERA[leaf] == genus and leaf not in moves]
        guests = [leaf for leaf in moves if moves[leaf] == genus]
        text, *rest = [own[0], *guests, *own[1:]]
        for leaf in rest:
            text = f"({text},{leaf}){support}"
        clades.append(text)
    return "((({},{}),({},{})),({},{}));\n".format(*clades)


def measured(newick):
    """Genera lie far apart, so that `relabel` has something to go by."""
    return re.sub(r"\)(?=[,)])", "):1", re.sub(r"(?<=\d)(?=[,)])", ":0.05", newick))
