import io
import json
import random
import re
import zipfile

import numpy as np
import pytest

import parsekit
from parsekit.models import BUNDLED


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def with_facts(path, **changes):
    members = members_of(path)
    return zipped(members | {"model.json": json.dumps(json.loads(members["model.json"]) | changes)})


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: b"", "not a parsekit model"),
        (lambda path: b"\x1f\x8b a Berkeley grammar", "not a parsekit model"),
        (lambda path: zipped({"data.pkl": ""}), "not a parsekit model"),
        (lambda path: path.read_bytes()[:-100], "cut short"),
        (lambda path: zipped({"model.json": members_of(path)["model.json"]}), "rules is missing"),
        (lambda path: with_facts(path, format_version=99), "upgrade parsekit"),
        (lambda path: with_facts(path, type="neural"), "upgrade parsekit"),
        (lambda path: with_facts(path, symbols=7), "damaged"),
    ],
)
def test_a_broken_or_foreign_model_is_named_with_its_fault(model, tmp_path, spoil, message):
    (tmp_path / "bad.model").write_bytes(spoil(model))
    with pytest.raises(parsekit.ParsekitError, match=f"bad.model: .*{message}"):
        parsekit.load(tmp_path / "bad.model")


@pytest.mark.parametrize("name", ["model.json", "rules.npy"])
def test_a_zip_bomb_is_refused_unread(model, tmp_path, name):
    path, members = tmp_path / "bomb.model", members_of(model)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for each in members.keys() - {name}:
            archive.writestr(each, members[each])
        with archive.open(name, "w") as member:
            for _ in range(8 if name == "model.json" else 260):
                member.write(bytes(1 << 20))
    with pytest.raises(parsekit.ParsekitError, match="unpacks to far more"):
        parsekit.load(path)


def test_the_command_reports_a_broken_model_in_one_line(cli, model, tmp_path):
    (path := tmp_path / "cut.model").write_bytes(model.read_bytes()[:500])
    result = cli("parse", "-m", path, stdin="it saw.\n", status=1)
    assert result.stderr == f"error: {path}: the model is cut short or damaged; copy it again\n"


@pytest.mark.filterwarnings("ignore::parsekit.ParsekitWarning")
def test_a_model_with_a_wrong_number_is_refused_or_still_parses(model, tmp_path):
    members, generator, refused = members_of(model), random.Random(1), 0
    for name in [name for name in members if name.endswith(".npy")] * 4:
        array = np.load(io.BytesIO(members[name]))
        wrong = generator.choice([-2, -1, 0, 1, 9, 255, 2**31 - 1])
        array.flat[generator.randrange(array.size)] = np.array(wrong).astype(array.dtype)
        np.save(stream := io.BytesIO(), array)
        (tmp_path / "bad.model").write_bytes(zipped(members | {name: stream.getvalue()}))
        try:
            parser = parsekit.load(tmp_path / "bad.model")
        except parsekit.ParsekitError:
            refused += 1
        else:
            assert len(parser.parse("she saw the old dog near a zebra.").words()) == 9
    assert refused


def test_inspect_describes_a_model(cli, model):
    text = cli("inspect", model).stdout
    assert "cycles 2" in text and "sentences 900" in text
    assert re.search(r"\bNP:\d", text)
    assert re.search(r"^VBD\[0\] .*approved", text, re.M)


def test_english_is_parsed_without_a_model_being_named(cli):
    output = cli("parse", stdin="The committee didn't approve the (revised) plan.\n").stdout
    assert output.startswith(
        "(ROOT (S (NP (DT The) (NN committee)) (VP (VBD did) (RB n't) (VP (VB approve) (NP"
    )
    assert "(-LRB- -LRB-)" in output


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_model_has_no_document_labels(name):
    description = parsekit.load(name).describe()
    assert re.search(r"\bNML:\d", description)
    assert not re.search(r"\b(TITLE|HEADING|CAPTION|CIT):\d", description)
