# Alpino and Lassy, with the tags of the Spoken Dutch Corpus. docs/profiles.md has the keys.
features:
  Form: [pv, inf, vd, od]
  Case: [nomin, obl, gen]
  Number: [ev, mv]
  Position: [prenom, postnom, nom, vrij, init, fin]
percolate:
  Number: [NP]
arguments: [su, sup, obj1, obj2, pobj1, se, predc, vc, pc, ld, me, obcomp, body]
punctuation: [LET]
head-functions: [hd, cmp, rhd, whd, nucl, cnj, dp, mwp]
