# The two dependency parsers on English and Latin, from gold tokens with no tags.
#
#   python scripts/fetch_treebanks.py data ewt latin
#   parsekit run configs/dependencies.yaml

data:
  root: ../data
  ewt-train: ewt/train.conllu
  ewt-dev: ewt/dev.conllu
  latin-train: latin/train.conllu
  latin-test: latin/test.conllu

steps:
  ewt-model: {train: data.ewt-train, type: [graph, transition]}
  ewt: {parse: data.ewt-dev, model: ewt-model}
  ewt-dev: {eval: ewt}

  latin-model: {train: data.latin-train, type: [graph, transition]}
  latin: {parse: data.latin-test, model: latin-model}
  latin-test: {eval: latin}
