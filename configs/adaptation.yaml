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

  # One grammar, distilled from three products that agree by dual decomposition.
  functions: {train: data.train, grammars: 4, functions: true}
  products: {train: data.train, grammars: 4, binarize: [right, left]}
  DD3: {combine: data.dev, dd: true, model: [products/*, functions]}
  student: {train: data.train, raw: data.text, teacher: [products/*, functions]}
  distilled: {parse: data.dev, model: student}
  distillation: {eval: [grammar/model=unadapted, DD3, distilled], compare: grammar/model=unadapted}

  # The corpora's own dependencies follow different schemes, so both come from the head rules.
  arcs: {convert: data.train, format: conllu}
  dev-arcs: {convert: data.dev, format: conllu}
  graph-unadapted: &graph {train: arcs, type: graph, epochs: 3}
  graph-clusters: {<<: *graph, clusters: words}
  graph-weighting: {<<: *graph, target: data.text}
  graph-self-training: {<<: *graph, raw: data.text}
  graph-both: {<<: *graph, raw: data.text, clusters: words}
  graph:
    parse: dev-arcs
    model: [graph-unadapted, graph-clusters, graph-weighting, graph-self-training, graph-both]
  dependencies: {eval: graph, compare: graph/model=graph-unadapted}
