# The best derivations of 200 strings of tags under an IRTG that is read off GUM. The table gives
# each step's time, and steps/best/answers.txt the weights and the trees.
#
#   python scripts/fetch_treebanks.py data irtg
#   parsekit run configs/irtg.yaml

data:
  root: ../data
  grammar: irtg/gum.irtg
  inputs: irtg/inputs.txt

steps:
  best:
    irtg parse: data.grammar
    files: data.inputs
    from: string
    to: tree
    weight: true

  # This needs the whole forest.
  totals:
    irtg parse: data.grammar
    files: data.inputs
    from: string
    inside: true
    count: true
