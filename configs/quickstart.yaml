# parsekit run configs/quickstart.yaml

data:
  root: ../examples/treebank  # a toy, with model-labelled trees
  train: train.mrg
  test: test.mrg

steps:
  pcfg:
    train: data.train
    type: pcfg
  plain:
    parse: data.test
    model: pcfg

  product:
    train: data.train
    cycles: 2
    grammars: 4
    binarize: [right, left]  # a list makes one step for each value
  latent:
    parse: data.test
    model: product
    grammars: [1, 2, 4]

  combined:
    combine: data.test
    dd: true
    model: product/*  # all the products at once

  scores:
    eval: [plain, latent, combined]
    compare: plain
