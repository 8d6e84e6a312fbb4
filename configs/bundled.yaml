# The bundled models on general American English, none of which they were trained on.
#
#   python scripts/fetch_treebanks.py data masc
#   parsekit run configs/bundled.yaml

data:
  root: ../data
  dev: masc/dev.mrg

steps:
  parsed: {parse: data.dev, model: en}
  combined: {combine: data.dev, dd: true, model: [en, en-left]}
  scores:
    eval: [parsed, combined]
    compare: parsed
