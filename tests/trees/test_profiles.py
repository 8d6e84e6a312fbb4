from dataclasses import replace

import pytest

import parsekit
from parsekit import ParsekitError
from parsekit.formats import parse_brackets
from parsekit.formats.profiles import read_profile
from parsekit.trees import Tree
from parsekit.trees.heads import head_rules_of
from parsekit.trees.profile import FOLDER, SHIPPED, Profile, shipped

TREES = (
    "(IP (NP-SBJ (N-N a)) (VBDI b) (NP-OB1 (D-A c) (N-A d)) (ADVP-TMP (ADV e)) (PUN !))\n"
    "(IP (ADVP-TMP (ADV e)) (VBDI b) (NP-SBJ (N-N a)) (ADVP-TMP (ADV e)) (PUN .))\n"
) * 5


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_profile_is_a_valid_file_of_a_user(name):
    read = read_profile(FOLDER / f"{name}.yaml")
    assert read == shipped(name) and read.arguments and read.punctuation


@pytest.mark.parametrize(
    ("name", "token", "expected"),
    [
        ("icepahc", Tree("VBDS"), ("VB", (), {"Tense": "D", "Mood": "S"})),
        (
            "icepahc",
            Tree("NS", functions=("D",)),
            ("N", ("Case=Dat",), {"Number": "S", "Case": "Dat"}),
        ),
        ("alpino", Tree("N", morphology=("soort,mv,basis",)), ("N", ("mv",), {"Number": "mv"})),
        ("penn", Tree("JJ"), ("JJ", (), {})),
    ],
)
def test_a_tag_splits_into_its_category_and_features(name, token, expected):
    assert shipped(name).analyse(token, 1) == expected


def test_a_head_rule_names_a_tag_or_its_category_and_passes_over_the_profiles_punctuation():
    def head(profile, text):
        return head_rules_of(profile).find(parse_brackets(text).children[0])

    assert head(shipped("icepahc"), "(IP (NP (N a)) (VB b) (MDPI c))") == 2
    assert head(shipped("icepahc"), "(NP (ADJ a) (NS b))") == 1
    profile = Profile(heads="X right A")
    assert head(profile, "(X (Y (A a)) (Z (A b)) (STOP stop))") == 0
    assert head(replace(profile, punctuation=["STOP"]), "(X (Y (A a)) (Z (A b)) (STOP stop))") == 1


def test_a_drafted_profile_can_be_trained_with(cli, tmp_path):
    treebank, path = tmp_path / "train.mrg", tmp_path / "draft.yaml"
    treebank.write_text(TREES)
    path.write_text(cli("inspect", treebank, "--draft-profile").stdout)
    draft = read_profile(path)
    assert (draft.arguments, draft.punctuation) == (["OB1", "SBJ"], ["PUN"])
    assert draft.percolate == {"Case": ["NP"]}
    assert "IP      left   VBDI\n" in draft.heads
    with_file = parsekit.train(treebank, type="relational", profile=path)
    assert with_file.parameters() == parsekit.train(treebank, type="relational").parameters()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("punctuation: [X]\narguements: [SBJ]\n", ":2: unknown key 'arguements'.*'arguments'"),
        ("tags:\n- A\n- (B\n", ":3: this is no regular expression"),
        ("\nheads: |\n  S left VP\n  NP up N\n", ":4: a head rule is"),
        ("percolate: [NP]\n", ":1: expected keys with their values"),
        ("arguments: [[SBJ]]\n", ":1: expected one plain value"),
        ("arguments: [\n", "not valid YAML"),
    ],
)
def test_a_mistake_is_reported_with_its_line(text, message, tmp_path):
    path = tmp_path / "bad.yaml"
    path.write_text(text)
    with pytest.raises(ParsekitError, match=message):
        read_profile(path)


def test_labels_that_yaml_could_mistake_stay_labels(tmp_path):
    path = tmp_path / "my.yaml"
    path.write_text("arguments: [NO, ON, 1]\n")
    assert read_profile(path).arguments == ["NO", "ON", "1"]
    with pytest.raises(ParsekitError, match="neither a file nor one of penn"):
        read_profile("pen")
