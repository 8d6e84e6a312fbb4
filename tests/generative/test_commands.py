"""`parsekit surprisal` and `parsekit generate`."""

import csv
import io
import math

import pytest

from parsekit.generative import tsv
from parsekit.generative.surprisal import Options, Surprisal
from tests.generative.conftest import FIXTURES


def table(text):
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def test_the_bundled_model_is_led_up_the_garden_path(cli):
    text = "While the man watched the dog ran.\n\nWhile the man watched, the dog ran.\nZorbles"
    rows = table(cli("surprisal", "--split", "--next", 1, stdin=text).stdout)
    assert [*rows[0]][:6] == ["sentence", "position", "word", "log_prefix", "surprisal", "unknown"]
    assert [row["sentence"] for row in rows if row["word"] == "</s>"] == ["1", "3", "4"]
    garden_path, control = (float(row["syntactic"]) for row in rows if row["word"] == "ran")
    assert garden_path > control + 0.5
    assert [row["word"] for row in rows if row["unknown"] == "1"] == ["Zorbles"]
    assert rows[0]["expected_1"] == "The"
    first = [row for row in rows if row["sentence"] == "1"]
    total = sum(float(row["surprisal"]) for row in first)
    assert total == pytest.approx(-float(first[-1]["log_prefix"]), abs=1e-4)


def test_any_word_survives_the_table():
    words = ['"', 'a"b', "it's", "#", "a\tb", "a\nb", "\\", " "]
    rows = [Surprisal(word, -math.inf, -0.0) for word in words]
    found = table(tsv.header(Options()) + "".join(tsv.lines(1, rows, Options())))
    assert [row["word"] for row in found] == words
    assert (found[0]["log_prefix"], found[0]["surprisal"]) == ("-Inf", "0.000000")


def test_an_impossible_sentence_keeps_its_rows_and_the_job_goes_on(cli, grammar_file):
    path = grammar_file("S -> 'a' 'b.' [0.25] | 'a' [0.75]")
    result = cli("surprisal", "-m", path, stdin="a c a\na b.\n")
    rows = [(row["word"], row["surprisal"]) for row in table(result.stdout)]
    assert rows[1:4] == [("c", "Inf"), ("a", "NA"), ("</s>", "NA")]
    assert rows[5] == ("b.", "2.000000")
    assert ':1: the grammar rules the sentence out at word 2, "c"' in result.stderr


def test_generate_prints_trees_or_the_most_probable_string(cli, grammar_file):
    path = grammar_file("S -> 'a' S [1] | N [3]\nN -> 'b'")
    assert "improper" in cli("generate", "-m", path, status=1).stderr
    options = "generate", "-m", path, "--normalize"
    assert cli(*options, "--most-probable").stdout == "b\t0.75\n"
    trees = cli(*options, "--count", 3, "--max-length", 1, "--format", "brackets")
    assert trees.stdout == "(ROOT (S (N b)))\n" * 3


def test_a_model_without_a_grammar_is_refused(cli):
    path = next((FIXTURES / "dependency").glob("*.model"))
    assert "needs a generative grammar" in cli("surprisal", "-m", path, status=2).stderr
