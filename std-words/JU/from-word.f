\ Which word an address lies in. Names exist only while loading.

anew TASK-FROM-WORD ( -- ) \ Marks this file.

private
: holds-name? ( nfa vlink -- flag ) vlink>vlatest @ begin 2dup (<>) over 0 (<>) and while n>link @ repeat = ;
public

: FROM-WORD ( addr -- nfa vlink ) \ The name of the word that holds an address, or 0, and its vocabulary.
  (>name) voc-link begin @ dup while 2dup holds-name? until else drop (forth-words) then ;
: .VOC ( vlink -- ) vlink>' >name id. ; \ Print the name of a vocabulary.
: .FROM ( addr -- ) from-word swap id. ."  in " .voc space ; \ Print the word and vocabulary that hold an address.
