# Grammars for crossing branches, on the Alpino treebank of Dutch.
#
#   python scripts/fetch_treebanks.py data alpino formats
#   parsekit run configs/discontinuous.yaml

data:
  root: ../data
  train: alpino/train.export
  test: alpino/test.export
  parameters: formats/discontinuous/proper.prm

steps:
  plain-model: {train: data.train, type: lcfrs, cycles: 0, vertical: [1, 2]}
  product: {train: data.train, type: lcfrs, grammars: 8}
  short: {convert: data.test, max-length: 40, format: export}

  plain-tagged: {parse: short, gold-tags: true, model: plain-model}
  # The first grammar of a product is the one that is trained alone.
  latent-tagged: {parse: short, gold-tags: true, model: product, grammars: [1, 8]}
  gold-tags:
    eval: [plain-tagged, latent-tagged]
    parameters: data.parameters

  plain: {parse: data.test, model: plain-model}
  latent: {parse: data.test, model: product, grammars: [1, 8]}
  words-alone:
    eval: [plain, latent]
    parameters: data.parameters
