import gzip
import json
import select
import signal
import unicodedata

import nltk
import pytest

import parsekit
from parsekit.formats import parse_brackets

ODD_LINES = [
    "dog",
    "?!",
    "😀 👍🏽",
    "near the old",
    "THE DOG SAW A CAT.",
    "Это русское предложение.",
    "这是一个句子。",
    "f(x) a/b :-) ) \\",
    "See https://example.org/a_(b)?x=1&y=2 now.",
    "x" * 5000,
    "a\x00b\x07 c\x0c d\x85e\u2028f",
    " \t\xa0",
    "the dog saw a cat " * 80,
    "",
    "she saw the cat.",
]
TEXT = "she saw the naïve dog's café.\nit liked the plan.\n"


def read_line(process):
    assert select.select([process.stdout], [], [], 60)[0], "no answer came"
    return process.stdout.readline().decode()


def visible(text):
    return "".join(char for char in text if char.isprintable() and char != " ")


@pytest.mark.parametrize("input", ["text", "tokens"])
def test_each_odd_line_gives_one_tree_with_its_characters(cli, model, input):
    result = cli("parse", "-m", model, "--input", input, "-j", 2, stdin="\n".join(ODD_LINES))
    for given, line in zip(ODD_LINES, result.stdout.split("\n")[:-1], strict=True):
        if not given.strip():
            assert line == ""
            continue
        words = parse_brackets(line).words()
        assert visible("".join(words)) == visible(given)
        assert len(nltk.Tree.fromstring(line).leaves()) == len(words)


def test_partial_trees_are_joined_when_the_grammar_has_no_tree(cli, model):
    given = "it/PRP saw/VBD ./.\nthe/DT dog/NN the/DT cat/NN\n"
    result = cli("parse", "-m", model, "--input", "tagged", stdin=given)
    assert "(NP (DT the) (NN dog)) (NP (DT the) (NN cat))" in result.stdout.splitlines()[1]
    assert result.stderr.startswith("warning: <stdin>:2: the grammar has no tree")


def test_a_sentence_over_the_token_limit_is_parsed_in_pieces(cli, model):
    words = ["she", "saw", "the", "dog", "."] * 400
    result = cli("parse", "-m", model, stdin=f"it saw.\n{' '.join(words)}\nit saw.\n")
    first, long, last = result.stdout.splitlines()
    assert parse_brackets(long).words() == words
    assert first == last
    assert "warning: <stdin>:2: 2000 tokens are more than the limit of 500" in result.stderr


def test_files_in_any_encoding_parse_as_the_clean_one(cli, model, tmp_path):
    forms = [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.rstrip().replace(" the ", "\tthe\xa0").encode(),
        TEXT.encode("cp1252"),
        gzip.compress(TEXT.encode()),
    ]
    for number, content in enumerate(forms):
        (tmp_path / f"{number}.txt").write_bytes(content)
    result = cli("parse", "-m", model, tmp_path)
    trees = result.stdout.splitlines()
    assert trees == trees[:2] * len(forms)
    assert result.stderr.count("warning") == 1 and "4.txt:1: not UTF-8" in result.stderr


@pytest.mark.parametrize(
    "respell",
    [
        lambda word: unicodedata.normalize("NFD", word),
        lambda word: word.replace("'", "’"),
        lambda word: word.replace("dog", "\u200adog\u2009"),
        lambda word: word.replace("saw", "sa\xadw"),
    ],
)
def test_other_spellings_parse_alike_and_are_kept(model, respell):
    parser, words = parsekit.load(model), ["she", "saw", "the", "naïve", "dog", "'s", "café", "."]
    ((expected_score, expected),) = parser.nbest(words, 1)
    ((score, tree),) = parser.nbest([respell(word) for word in words], 1)
    assert score == expected_score
    assert str(tree) == respell(str(expected))


def test_given_tags_are_kept(cli, model):
    tagged = cli("parse", "-m", model, "--input", "tagged", stdin="the/DT saw/NN dog/VBD ./.\n")
    assert tagged.stdout == "(ROOT (S (NP (DT the) (NN saw)) (VP (VBD dog)) (. .)))\n"
    flat = "(X (DT the) (NN saw) (-NONE- *) (VBD dog) (. .))\n"
    assert cli("parse", "-m", model, "--gold-tags", stdin=flat).stdout == tagged.stdout


def test_prose_is_split_and_json_has_offsets_into_it(cli, model):
    prose = "She saw the\ndog's café.  It liked the plan."
    output = cli("parse", "-m", model, "--input", "prose", "--format", "json", stdin=prose).stdout
    first, second = map(json.loads, output.splitlines())
    assert second["text"] == "It liked the plan."
    found = [first["text"][part["start"] : part["end"]] for part in first["constituents"]]
    assert "the\ndog's café" in found


def test_threads_keep_the_order_and_the_trees(model, treebank):
    parser = parsekit.load(model)
    sentences = [tree.words() for tree in parsekit.read_trees(treebank)][:300]
    assert list(parser.parse_all(sentences, jobs=4)) == [parser.parse(one) for one in sentences]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_line_is_answered_at_once_and_head_ends_the_job_quietly(start, model, jobs):
    process = start("parse", "-m", model, "-j", jobs)
    for word in ("dog", "cat"):
        process.stdin.write(f"she saw the {word}.\n".encode())
        assert f"(NN {word})" in read_line(process)
    process.stdout.close()
    process.stdin.write(b"it saw.\n")
    assert process.wait(60) == 141
    assert process.stderr.read() == b""


def test_ctrl_c_ends_a_waiting_parser_without_a_traceback(start, model):
    process = start("parse", "-m", model, "-j", 2)
    process.stdin.write(b"it saw.\n")
    read_line(process)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 1
    assert process.stderr.read().strip() == b"Aborted!"


def test_ctrl_c_during_the_imports_gives_no_traceback(cli, tmp_path, monkeypatch):
    (tmp_path / "click.py").write_text("raise KeyboardInterrupt\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert cli("parse", status=1).stderr == "Aborted!\n"


@pytest.mark.parametrize("options", [["--grammars", 2], ["--gold-tags", "--input", "text"]])
def test_options_that_do_not_apply_are_bad_usage(cli, model, options):
    result = cli("parse", "-m", model, *options, stdin="it saw.\n", status=2)
    assert result.stdout == "" and len(result.stderr.splitlines()) == 1


def test_fast_keeps_fewer_trees_and_careful_more():
    parser, text = parsekit.load("en"), "She saw the old man."
    settings = {"fast": True}, {}, {"careful": True}
    fast, default, careful = (len(parser.nbest(text, 3000, grammars=1, **s)) for s in settings)
    assert 1 <= fast < default < careful


def test_fast_and_careful_do_not_go_together(cli, model):
    result = cli("parse", "-m", model, "--fast", "--careful", stdin="it saw.\n", status=2)
    assert "fast does not go with careful" in result.stderr
