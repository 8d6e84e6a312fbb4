"""Reading sentences with some of their brackets."""

import pytest

from parsekit.formats.partial import MAX_SIGNS, read_partial


def spans(line):
    return [(b.label, b.start, b.end) for b in read_partial(line).brackets]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("big angry ( dog ) ]NP", [("", 2, 3), ("NP", None, 3)]),
        ("(NP the dog)NP [VP barks]", [("NP", 0, 2), ("VP", 2, None), ("", None, 3)]),
        ("( the dog )NP", [("NP", 0, 2)]),
        ("(S(NP it)(VP is))", [("S", 0, 2), ("NP", 0, 1), ("VP", 1, 2)]),
        ("(dog)", [("", 0, 1)]),
        (
            "(S (NP (-NONE- *)) (VP go (NP (-NONE- *T*)) ]X ))",
            [("S", 0, 1), ("VP", 0, 1), ("X", None, 1)],
        ),
    ],
)
def test_brackets_are_read_with_or_without_spaces(line, expected):
    assert spans(line) == expected
    assert read_partial(line).notes == ()


def test_words_keep_escaped_signs_and_may_have_tags():
    line = r"-LRB- \[ 1\/2 a/b/NN dog/NN) \\ / C:\dos"
    sentence = read_partial("( " + line)
    assert sentence.words == ["(", "[", "1/2", "a/b", "dog", "\\", "/", r"C:\dos"]
    assert sentence.tags == [None, None, None, "NN", "NN", None, None, None]
    assert sentence.text[slice(*sentence.offsets[4])] == "dog"


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("(A a (B b )A c )B", '"(A" at column 1 crosses "(B" at column 6; ignored both'),
        ("(A a b c )B", '")B" at column 10 does not match "(A" at column 1; ignored both'),
        ("a b ) c", '")" at column 5 closes nothing; ignored it'),
        ("a (B b c", '"(B" at column 3 is never closed; ignored it'),
        ("a (B ) b c", '"(B" at column 3 holds no word; ignored it'),
        ("a b c [B", '"[B" at column 7 has no word after it; ignored it'),
        ("]B a b c", '"]B" at column 1 has no word before it; ignored it'),
        ("[ " * MAX_SIGNS + "a b c ]", "there are more than 4,000 brackets; ignored them all"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bracket_that_makes_no_sense_is_left_out_with_a_note(line, note):
    sentence = read_partial(line)
    assert (sentence.words, sentence.brackets, sentence.notes) == (["a", "b", "c"], (), (note,))
