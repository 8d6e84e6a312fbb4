# NEGRA and TIGER. docs/profiles.md has the keys.
features:
  Case: [Nom, Acc, Akk, Dat, Gen]
percolate:
  Case: [NP, AP]
arguments: [SB, EP, OA, OA2, DA, OG, OC, OP, PD]
punctuation: ["$,", $., $(, "$["]
head-functions: [HD, AC, CJ, PNC]
kernel-functions: [NK]
