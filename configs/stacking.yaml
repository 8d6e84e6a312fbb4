# A dependency parser that also sees a grammar's parses (Farkas and Bohnet 2012).
#
#   python scripts/fetch_treebanks.py data craft
#   parsekit run configs/stacking.yaml

data:
  root: ../data
  phrases: craft/train.mrg
  train: craft/train.conllu
  dev: craft/dev.conllu

steps:
  grammar: {train: data.phrases}
  train-phrases: {jackknife: data.phrases, folds: 5}
  dev-phrases: {parse: data.dev, model: grammar}

  graph: {train: data.train, type: graph}
  stacked-graph: {train: data.train, type: graph, constituents: train-phrases}

  alone: {parse: data.dev, model: graph}
  stacked: {parse: data.dev, model: stacked-graph, constituents: dev-phrases}

  scores:
    eval: [alone, stacked]
    compare: alone
