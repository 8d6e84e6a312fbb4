# State-split, head-driven and relational-realizational grammars on Icelandic, in the settings of
# Tsarfaty, Sima'an and Scha (2009). The report's table by label is their table by category.
#
#   python scripts/fetch_treebanks.py data icepahc
#   parsekit run configs/relational.yaml

data:
  root: ../data
  train: icepahc/train.psd
  dev: icepahc/dev.psd

steps:
  state-split:
    train: data.train
    type: pcfg
    profile: icepahc
    functions: true
    morphology: 1
    vertical: [1, 2]  # 2 is grandparent encoding
    head-tags: [false, true]
  head-driven:
    train: data.train
    type: head-driven
    profile: icepahc
    vertical: [1, 2]
    horizontal: [0, 1]  # the Markov order
  relational:
    train: data.train
    type: relational
    profile: icepahc
    vertical: [1, 2]
    head-tags: [false, true]

  SP: {parse: data.dev, model: state-split}
  HD: {parse: data.dev, model: head-driven}
  RR: {parse: data.dev, model: relational}
  unsplit:
    eval: [SP, HD, RR]
    compare: RR/vertical=2/head-tags=true

  # With latent states: does a relational grammar add to plain ones?
  plain: &latent {train: data.train, profile: icepahc, cycles: 4, grammars: 2, morphology: 1}
  left: {<<: *latent, binarize: left}
  functions: {<<: *latent, functions: true, cycles: 3}
  latent-relational: {<<: *latent, type: relational, cycles: 3}

  latent: {parse: data.dev, model: [plain, left, functions, latent-relational]}
  combined:
    combine: data.dev
    dd: true
    model:
      - [plain, left]
      - [plain, latent-relational]
      - [functions, plain, left]
      - [functions, plain, left, latent-relational]
  with-states:
    eval: [latent, combined]
    compare: latent/model=plain
