"""Read a parser's input: text, prose, tokens with or without tags and brackets, or a treebank."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from parsekit.errors import ParsekitError, UsageError
from parsekit.formats.detection import detect
from parsekit.formats.files import Paths, Source, files_in, open_text, path_list
from parsekit.formats.graph import read_morphology
from parsekit.formats.limits import MAX_SENTENCE, SENTENCE_TOO_LONG
from parsekit.formats.offsets import align
from parsekit.formats.reading import AnyTree, read_as, treebank_format
from parsekit.formats.skipping import Skipper
from parsekit.formats.tokenizer import tokenize
from parsekit.formats.tokens import read_tagged, read_tokens
from parsekit.trees import EMPTY, Sentence, Tree
from parsekit.trees.dependency import BLANK, DependencyTree, Row

INPUTS = ("text", "prose", "tokens", "tagged", "partial", "treebank")

Input = str | Sequence[str] | AnyTree | Sentence  # text, tokens, a tree's words, or what was read


def read_sentences(
    paths: Paths,
    input: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    format: str | None = None,
) -> Iterator[Sentence]:
    """The sentences of files and folders, each as soon as its last line is read.

    With no `input`, a file is a treebank if its content says so, and else text. `format` forces
    a treebank's format. In the line-based inputs, a blank line is a sentence with no words.
    """
    if input not in (None, *INPUTS):
        raise UsageError(f"the input must be one of {', '.join(INPUTS)}, not {input!r}")
    if format and input not in (None, "treebank"):
        raise UsageError(f"a treebank format was given, but the input is {input}")
    skipper = Skipper(skip_bad, "sentence")
    for path in path_list(paths):
        for file in files_in(path):
            with open_text(file, encoding) as source:
                yield from skipper.sift(_sentences(source, input, format, file != path))
    skipper.report()


def _sentences(
    source: Source, input: str | None, format: str | None, in_folder: bool
) -> Iterator[Sentence | ParsekitError]:
    if format is None and input is None:
        format = detect(source, may_be_text=True)
    elif format is None and input == "treebank":
        format = treebank_format(source, in_folder)
    if format:
        for tree in read_as(source, format):
            yield tree if isinstance(tree, ParsekitError) else sentence_of(tree)
    elif input == "prose":
        from parsekit.formats.prose import read_prose

        yield from read_prose(source)
    elif input != "treebank":
        yield from _read_lines(source, line_reader(input or "text"))


def line_reader(input: str) -> Callable[[str], Sentence]:
    """The reader of an input that has a sentence on each line."""
    if input == "partial":
        from parsekit.formats.partial import read_partial

        return read_partial
    readers = {"text": tokenize, "tokens": read_tokens, "tagged": read_tagged}
    if input not in readers:
        raise UsageError(f"the input of a string is {', '.join(readers)} or partial, not {input!r}")
    return readers[input]


def _read_lines(
    source: Source, read_line: Callable[[str], Sentence]
) -> Iterator[Sentence | ParsekitError]:
    for line in source:
        try:
            if len(line) > MAX_SENTENCE:
                raise ParsekitError(SENTENCE_TOO_LONG)
            sentence = read_line(line)
        except ParsekitError as error:
            yield source.error(error.message)
            sentence = Sentence([])  # reached under --skip-bad: later lines keep their numbers
        yield replace(sentence, path=source.name, line=source.line)


def as_sentence(sentence: Input, input: str = "text") -> Sentence:
    """`input` says what a string holds."""
    if isinstance(sentence, Sentence):
        return sentence
    if isinstance(sentence, str):
        return line_reader(input)(sentence)
    if isinstance(sentence, Tree | DependencyTree):
        return sentence_of(sentence)
    words = list(sentence)
    if not all(isinstance(word, str) and word for word in words):
        raise UsageError("a sentence is a string, a tree, or a list of tokens that are not empty")
    return Sentence(words)


def sentence_of(tree: AnyTree) -> Sentence:
    """A tree's words and tags, without its traces."""
    if isinstance(tree, Tree):
        leaves = [leaf for leaf in tree.leaves() if leaf.label != EMPTY]
    else:
        leaves = [_leaf(row) for row in tree.tokens()]
    for position, leaf in enumerate(leaves):
        if leaf.position != position:
            leaves[position] = leaf.with_children(())
            leaves[position].position = position
    meta = tree.meta or {}
    words = [leaf.word or "" for leaf in leaves]
    offsets = align(words, meta["text"]) if "text" in meta else None
    return Sentence(
        words,
        [None if leaf.label in (BLANK, "--") else leaf.label for leaf in leaves],
        text=None if offsets is None else meta["text"],
        offsets=offsets,
        id=meta.get("id"),
        path=meta.get("path"),
        line=meta.get("line"),
        leaves=leaves,
        source=None if isinstance(tree, Tree) else tree,
    )


def _leaf(row: Row) -> Tree:
    return Tree(
        row.tag,
        word=row.form,
        position=int(row.id) - 1,
        lemma=None if row.lemma == BLANK else row.lemma,
        morphology=() if row.feats == BLANK else read_morphology(row.feats),
    )
