# English with crossing branches in place of traces (Evang and Kallmeyer 2011).
#
#   python scripts/fetch_treebanks.py data craft formats
#   parsekit run configs/discontinuous-english.yaml

data:
  root: ../data
  train: craft/train.mrg
  test: craft/test.mrg
  parameters: formats/discontinuous/proper.prm

steps:
  training-trees: {convert: data.train, traces-to-crossing: true, split-categories: [false, true]}
  test-trees: {convert: data.test, traces-to-crossing: true}

  plain-model: {train: training-trees, type: lcfrs, cycles: 0, vertical: 2}
  latent-model: {train: training-trees, type: lcfrs, cycles: 4}
  plain-parses: {parse: test-trees, gold-tags: true, model: plain-model}
  latent-parses: {parse: test-trees, gold-tags: true, model: latent-model}

  # So that the rows compare, no tree keeps the split labels or the SBARs that go with them.
  gold: &comparable
    convert: test-trees
    traces-to-crossing: true
    split-categories: true
    unsplit-categories: true
  plain: {<<: *comparable, convert: plain-parses}
  latent: {<<: *comparable, convert: latent-parses}

  scores:
    eval: [plain, latent]
    gold: gold
    parameters: data.parameters
