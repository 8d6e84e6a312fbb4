# The three unsplit grammars of relational.yaml, with their default options, on a second language.
#
#   python scripts/fetch_treebanks.py data sequoia
#   parsekit run configs/relational-french.yaml

data:
  root: ../data
  train: sequoia/train.mrg
  dev: sequoia/dev.mrg

steps:
  state-split: {train: data.train, type: pcfg, functions: true, profile: sequoia}
  head-driven: {train: data.train, type: head-driven, profile: sequoia}
  relational: {train: data.train, type: relational, profile: sequoia}
  parsed: {parse: data.dev, model: [state-split, head-driven, relational]}
  scores: {eval: parsed, compare: parsed/model=relational}
