# The standard split of the Wall Street Journal, for holders of the Penn Treebank (LDC99T42).
#
#   parsekit run configs/wsj.yaml --set data.root=treebank_3/parsed/mrg/wsj

data:
  root: ../data/wsj  # a folder for each section
  train: [02, 03, 04, 05, 06, 07, 08, 09, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21]
  dev: 22
  test: 23

steps:
  right: {train: data.train, grammars: 8}
  left: {train: data.train, grammars: 8, binarize: left}
  func-right: {train: data.train, grammars: 8, functions: true}

  product:
    parse: [[data.dev], [data.test]]
    model: right
    grammars: [1, 2, 4, 8]
  dd3:
    combine: [[data.dev], [data.test]]
    dd: true
    model: [func-right, right, left]

  section-22:
    eval: [product/parse=dev, dd3/combine=dev]
    compare: product/parse=dev/grammars=1
  section-23:
    eval: [product/parse=test, dd3/combine=test]
    compare: product/parse=test/grammars=1
