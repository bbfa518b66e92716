"""Packed strings against lists of strings."""

import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from taxcord.model.texts import Texts

words = st.lists(st.text("abé", max_size=3), max_size=150)


@given(words, words)
def test_factorize_and_find(strings, wanted):
    texts, distinct = Texts.of(strings), list(dict.fromkeys(strings))
    codes, firsts = texts.factorize()
    assert codes.tolist() == [distinct.index(string) for string in strings]
    assert firsts.tolist() == [strings.index(string) for string in distinct]
    expected = [strings.index(string) if string in strings else -1 for string in wanted]
    assert texts.find(Texts.of(wanted)).tolist() == expected


def test_the_index_grows():
    texts = Texts.of(map(str, range(3000)))
    assert texts.find(texts).tolist() == list(range(3000))


@given(words, words)
def test_concatenate_and_replace(one, other):
    joined = Texts.concatenate([Texts.of(one), Texts.of(other)])
    assert list(joined) == one + other
    assert joined.replace(np.arange(len(other)), other).tolist()[: len(other)] == other


@given(st.from_regex(r"-?[0-9]{1,10}(\.[0-9]{0,12})?(e-?[0-9]{1,2})?", fullmatch=True))
def test_numbers_are_read_exactly_as_float_reads_them(text):
    assert Texts.of([text]).numbers()[0] == float(text)


def test_what_is_no_number():
    assert all(map(math.isnan, Texts.of(["", ".", "1.2.3", "1_0", "x"]).numbers()))


@given(st.text("ab", max_size=20), st.lists(st.text("\0aé\U0001f9ec", max_size=12), max_size=40))
def test_the_sorted_order_is_that_of_python(prefix, endings):
    strings = [prefix + ending for ending in endings] * 2
    expected = sorted(range(len(strings)), key=strings.__getitem__)
    assert Texts.of(strings).sorted_order().tolist() == expected
