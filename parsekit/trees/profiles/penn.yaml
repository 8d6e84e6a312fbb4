# The Penn Treebank and the treebanks that follow its guidelines. docs/profiles.md has the keys.
tags:
  - (?P<category>VB)(?P<Form>[DPZGN])
  - (?P<category>NNP?)(?P<Number>S)
percolate:
  Form: [VP, S]
arguments: [SBJ, LGS, PRD, CLR, DTV, PUT]
punctuation: [",", ".", ":", "``", "''", -LRB-, -RRB-, HYPH, NFP]
clauses: [S]
verbs: [V, MD]
coordinators: [CC, CONJP]
# After Collins (1999, appendix A), with the categories of the later guidelines (NML, JJP, EDITED,
# META). Unlike Collins's, the head of `drug - induced` is the participle, and of `about 5` the number.
heads: |
  ADJP    rightdis  JJ JJR JJS VBN VBG
  ADJP    left      NNS QP NN $ ADVP JJ VBN VBG ADJP JJP JJR NP NML JJS DT FW RBR RBS SBAR RB
  ADVP    right     RB RBR RBS FW ADVP TO CD JJR JJ IN NP NML JJS NN
  CONJP   right     CC RB IN
  EDITED  left
  FRAG    right
  INTJ    left
  JJP     right     JJ JJR JJS VBN VBG JJP
  LST     right     LS
  META    left
  NAC     left      NN NNS NNP NNPS NP NML NAC EX $ CD QP PRP VBG JJ JJS JJR ADJP FW
  NML     rightdis  NN NNP NNPS NNS NML NX POS JJR
  NML     left      NP
  NML     rightdis  $ ADJP PRN
  NML     right     CD
  NML     rightdis  JJ JJS RB QP
  NP      rightdis  NN NNP NNPS NNS NML NX POS JJR
  NP      left      NP PRP
  NP      rightdis  $ ADJP JJP PRN
  NP      right     CD
  NP      rightdis  JJ JJS RB QP
  NX      rightdis  NN NNP NNPS NNS NML NX
  PP      right     IN TO VBG VBN RP FW
  PP      left      PP SYM
  PRN     left
  PRT     right     RP
  QP      left      $
  QP      rightdis  CD QP
  QP      left      IN NNS NN JJ RB DT NCD JJR JJS
  RRC     right     VP NP ADVP ADJP PP
  S       left      TO IN VP S SBAR ADJP UCP NP
  SBAR    left      WHNP WHPP WHADVP WHADJP IN DT S SQ SINV SBAR FRAG
  SBARQ   left      SQ S SINV SBARQ FRAG
  SINV    left      VBZ VBD VBP VB MD VP S SINV ADJP NP
  SQ      left      VBZ VBD VBP VB MD VP SQ
  UCP     right
  VP      left      TO VBD VBN MD VBZ VB VBG VBP VP ADJP NN NNS NP
  WHADJP  left      CC WRB JJ ADJP
  WHADVP  right     CC WRB
  WHNP    left      WDT WP WP$ WHADJP WHPP WHNP
  WHPP    right     IN TO FW
  X       right
