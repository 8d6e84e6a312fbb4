# Products of grammars and their combinations, after Le Roux, Rozenknop and Foster (2013).
#
#   python scripts/fetch_treebanks.py data craft
#   parsekit run configs/dual-decomposition.yaml

data:
  root: ../data
  train: craft/train.mrg
  dev: craft/dev.mrg

steps:
  right: {train: data.train, grammars: 8}
  left: {train: data.train, grammars: 8, binarize: left}
  func-right: {train: data.train, grammars: 8, functions: true}
  func-left: {train: data.train, grammars: 8, functions: true, binarize: left}
  functions: {train: data.train, type: functions}

  one-grammar:
    parse: data.dev
    model: right
    grammars: 1
    labeller: [null, functions]
  product:
    parse: data.dev
    model: [right, left, func-right, func-left]
    labeller: [null, functions]
  dd:
    combine: data.dev
    dd: true
    model:
      - [func-right, right]
      - [func-left, left]
      - [func-right, func-left]
      - [right, left]
      - [func-right, right, left]
      - [func-right, right, left, func-left]
    labeller: [null, functions]
  lists:
    parse: data.dev
    model: right
    nbest: 50

  scores:
    eval: [one-grammar/labeller=none, product/labeller=none, dd/labeller=none, lists]
    compare: product/model=right/labeller=none
  labelled:
    eval: [one-grammar/labeller=functions, product/labeller=functions, dd/labeller=functions]
