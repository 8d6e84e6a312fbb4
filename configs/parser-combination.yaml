# Five systems, combined in the three ways of Fossum and Knight (2009).
# Tuned on dev, scored on test.
#
#   python scripts/fetch_treebanks.py data craft
#   parsekit run configs/parser-combination.yaml

data:
  root: ../data
  train: craft/train.mrg
  dev: craft/dev.mrg
  test: craft/test.mrg

steps:
  right: {train: data.train}
  left: {train: data.train, binarize: left, seed: 2}
  head: {train: data.train, binarize: head, seed: 3}
  functions: {train: data.train, functions: true, seed: 4}

  dev-lists: {parse: data.dev, model: [right, left, head, functions], nbest: 50}
  grammar: {parse: data.test, model: [right, left, head, functions], nbest: 50}

  train-lists: {jackknife: data.train, folds: 5, nbest: 50}
  reranker: {rerank train: train-lists, dev: dev-lists/model=right, dev-gold: data.dev}
  dev-reranked: {rerank apply: dev-lists/model=right, model: reranker, nbest: 50}
  reranked: {rerank apply: grammar/model=right, model: reranker, nbest: 50}

  weights: {combine: [dev-lists/*, dev-reranked], tune: data.dev}
  selection: {combine: [grammar/*, reranked], weights: weights, select: true}
  constituents: {combine: [grammar/*, reranked], weights: weights, constituents: true}
  productions: {combine: [grammar/*, reranked], weights: weights, productions: true}

  scores:
    eval: [grammar, reranked, selection, constituents, productions]
    compare: reranked
