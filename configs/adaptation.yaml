# From the many genres of GUM to the biomedical articles of CRAFT, with each method alone.
# Of CRAFT's training file, only the words are read.
#
#   python scripts/fetch_treebanks.py data gum craft
#   parsekit run configs/adaptation.yaml

data:
  root: ../data
  train: gum/train.mrg
  text: craft/train.mrg
  dev: craft/dev.mrg

steps:
  words: {cluster: [data.train, data.text]}

  unadapted: {train: data.train}
  clusters: {train: data.train, clusters: words}
  weighting: {train: data.train, target: data.text}
  lexical-em: {train: data.train, raw: data.text, lexicon-only: true}
  self-training: {train: data.train, raw: data.text}
  both: {train: data.train, raw: data.text, clusters: words}
  grammar:
    parse: data.dev
    model: [unadapted, clusters, weighting, lexical-em, self-training, both]
  constituents: {eval: grammar, compare: grammar/model=unadapted}
