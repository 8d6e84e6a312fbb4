steps:
  plain: {convert: parsed.mrg, strip-functions: true}
  scores: {eval: plain, gold: gold.mrg}
