# The Icelandic Parsed Historical Corpus. docs/profiles.md has the keys.
suffixes: {N: Case=Nom, A: Case=Acc, D: Case=Dat, G: Case=Gen}
tags:
  - (?P<category>VB|BE|HV|DO|MD|RD)(?P<Tense>[PD])(?P<Mood>[IS])
  - (?P<category>N|NPR|ONE|OTHER)(?P<Number>S)
  - (?P<category>ADJ|ADV|Q)(?P<Degree>[RS])
percolate:
  Case: [NP, NX, WNP, ADJP, ADJX, WADJP, QP, NUMP, CONJP]
arguments: [SBJ, OB1, OB2, OB3, PRD, SPR]
punctuation: [",", ".", '"']
clauses: [IP]
verbs: [V, MD, BE, HV, DO, RD]
heads: |
  IP     leftdis  VBPI VBDI VBPS VBDS BEPI BEDI BEPS BEDS HVPI HVDI HVPS HVDS MDPI MDDI MDPS MDDS DOPI DODI DOPS DODS RDPI RDDI RDPS RDDS VBI BEI HVI DOI MDI RDI
  IP     leftdis  VB BE HV DO MD RD
  IP     leftdis  VAN VAG VBN BEN HVN DON MDN RDN DAN HAN
  IP     left     IP ADJP NP
  RRC    left     VAN VAG VBN ADJP
  CP     left     IP CP C
  NP     leftdis  N NPR PRO MAN ES
  NP     left     NP NX ONE OTHER Q NUM D ADJ SUCH CP
  NX     left     N NPR NX ADJ
  WNP    left     N WPRO WD WNP NP
  PP     left     P PP RP
  WPP    left     P
  ADJP   left     ADJ VAN VAG ADJP ADJX SUCH Q
  ADJX   left     ADJ
  WADJP  left     ADJ WADV
  ADVP   right    ADV ADVP ALSO
  WADVP  left     WADV ADV
  QP     right    Q
  NUMP   right    NUM
  CONJP  right
