# Sequoia and the French Treebank, with the tags of Crabbé and Candito (2008). docs/profiles.md has the keys.
tags:
  - (?P<category>V)(?P<Form>INF|PP|PR|S|IMP)
  - (?P<category>P)\+(?:D|PRO)
  - (?P<category>ADJ|ADV|DET|PRO)(?P<Type>WH|REL)
percolate:
  Form: [VN]
  Type: [NP, AdP]
arguments: [SUJ, OBJ, A_OBJ, DE_OBJ, P_OBJ, ATS, ATO]
punctuation: [PONCT]
heads: |
  SENT    left     VN VPinf VPpart NP Sint Ssub
  Sint    left     VN VPpart NP
  Srel    left     VN Sint NP
  Ssub    left     VN Sint CS
  VPinf   left     VN VINF
  VPpart  left     VPP VPR VN
  VN      rightdis V VINF VPP VPR VS VIMP
  NP      leftdis  NC NPP PRO PROREL PROWH ET
  NP      left     NP ADJ AP DET
  PP      left     P PROREL PP
  AP      right    ADJ VPP AP
  AdP     right    ADV
  COORD   left     CC PONCT
