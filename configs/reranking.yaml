# Rerankers over the 50 best trees of one grammar, and of a product. Tuned on dev, scored on test.
#
#   python scripts/fetch_treebanks.py data craft
#   parsekit run configs/reranking.yaml

data:
  root: ../data
  train: craft/train.mrg
  dev: craft/dev.mrg
  test: craft/test.mrg
  arcs: craft/train.conllu

steps:
  product: {train: data.train, grammars: 8}
  train-lists: {jackknife: data.train, folds: 5, nbest: 50}
  dev-lists: {parse: data.dev, model: product, grammars: 1, nbest: 50}
  parser: {parse: data.test, model: product, grammars: [1, 8], nbest: 50}

  graph: {train: data.arcs, type: graph, epochs: 3}
  train-arcs: {jackknife: data.arcs, type: graph, epochs: 3, folds: 2}
  dev-arcs: {parse: data.dev, model: graph}
  test-arcs: {parse: data.test, model: graph}

  # Each learns from one grammar's lists, and is applied to the product's too.
  maxent-model: &reranker
    rerank train: train-lists
    dev: dev-lists
    dev-gold: data.dev
  both-model: &with-arcs
    <<: *reranker
    dependencies: train-arcs
    dev-dependencies: dev-arcs
  dependency-model:
    <<: *with-arcs
    without:
      rules,heads,ngram-trees,coordination,heaviness,neighbours,right-branching,projections,votes
  recursive-model:
    <<: *reranker
    type: recursive

  maxent: {rerank apply: parser, model: maxent-model}
  dependency-features: {rerank apply: parser, model: dependency-model, dependencies: test-arcs}
  both: {rerank apply: parser, model: both-model, dependencies: test-arcs}
  recursive: {rerank apply: parser, model: recursive-model}

  scores:
    eval: [parser, maxent, dependency-features, both, recursive]
    compare: parser  # each row against the lists that it reranks
