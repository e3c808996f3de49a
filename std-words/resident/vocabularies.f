\ Vocabularies and the search order. A vocabulary is two cells: a link to the one before, then its
\ newest name. CONTEXT and CURRENT hold the address of the second.

32 constant MAXVOCS ( -- n ) \ The most vocabularies that the search order holds.

private
: link-vocabulary ( vlink -- ) voc-link @ over !  voc-link !  count-vocabularies ;
: order-depth ( -- n ) 0 begin dup cells context + @ while 1+ repeat ;
public

: VLINK>VLATEST ( vlink -- addr ) cell+ ; \ From a vocabulary's link to the cell with its newest name.
: VLATEST>VLINK ( addr -- vlink ) cell- ; \ From the cell with a vocabulary's newest name to its link.
: VOCABULARY ( "name" -- ) \ Define a vocabulary; name makes it the first one searched.
  create here 0 , 0 , link-vocabulary  does> vlink>vlatest context ! ;
vocabulary ROOT ( -- ) \ The vocabulary of the search order words, which ONLY leaves in the order.
  (forth-words) link-vocabulary

private
' root >body vlink>vlatest constant root-vocabulary ( -- addr )
public
  root-vocabulary context cell+ !  root-vocabulary current !
: FORTH ( -- ) forth-vocabulary context ! ; \ Make the main vocabulary the first one searched.
  forth-vocabulary current !

: VLINK>' ( vlink -- xt ) dup (forth-words) = if drop ' forth else body> then ; \ The token of a vocabulary.

' drop deferred WHEN-SCANNED ( nfa -- ) \ What the scanning words do with each name. Deferred.
' drop deferred WHEN-VOC-SCANNED ( vlink -- ) \ What SCAN-ALL-VOCS does with each vocabulary. Deferred.

private
: each-name ( ... addr xt -- ... )
  >r dup>r @ begin dup while dup n>link @ >r 2 rpick execute r> repeat drop
  r> forth-vocabulary = if
    -1 begin (next-unlinked) dup while dup>r 1 rpick execute r> repeat drop
  then rdrop ;
: each-vocabulary ( ... xt -- ... )
  >r voc-link begin @ dup while dup>r 1 rpick execute r> repeat drop rdrop ;
public

: SCAN-VOC ( addr -- ) ' when-scanned each-name ; \ Run WHEN-SCANNED on each name of a vocabulary, newest first.
: SCAN-WORDS ( -- ) context @ scan-voc ; \ SCAN-VOC the first vocabulary of the search order.
private
: scan-whole ( vlink -- ) dup>r when-voc-scanned r> vlink>vlatest scan-voc ;
public
: SCAN-ALL-VOCS ( -- ) ' scan-whole each-vocabulary ; \ SCAN-VOC every vocabulary, after WHEN-VOC-SCANNED.

variable #WORDS ( -- addr ) \ Holds the count that .#WORDS prints.
: .#WORDS ( -- ) >newline #words @ 5 .r ."  words " ; \ Print how many words were listed.
: .NAME ( nfa -- ) id. ; \ The same as ID..
: ID.LIST ( nfa -- ) \ Print a name in the next column of a list.
  dup c@ 31 and 15 or ?wrap  out @ over c@ 31 and 15 or 1+ + >r  id.  bl r> emit-to-column ;

private
: list-name ( nfa -- ) 1 #words +!  id.list ;
: list-vocabulary ( vlink -- ) vlink>' >name id.list ;
: announce-vocabulary ( vlink -- ) cr cr ." In vocabulary " vlink>' >name id. ." :" cr ;
create name-part ( -- addr ) 256 allot
: list-if-like ( nfa -- ) dup nfacount name-part count match? if list-name else drop then ;
: list-like ( vlink -- ) dup announce-vocabulary vlink>vlatest ' list-if-like each-name ;
: list-all ( vlink -- ) dup announce-vocabulary vlink>vlatest ' list-name each-name ;
public

: ALL-WORDS ( -- ) #words off  ' list-all each-vocabulary .#words ; \ List the names of every vocabulary.
: WORDS-LIKE ( "text" -- ) \ List the names of every vocabulary that contain the text.
  bl word name-part $move  #words off  ' list-like each-vocabulary .#words ;
: WL ( "text" -- ) words-like ; \ The same as WORDS-LIKE.

  root-vocabulary current !
variable SEARCH-CURRENT ( -- addr ) \ No effect: CURRENT is always searched last.
: DEFINITIONS ( -- ) context @ current ! ; \ Put new words in the first vocabulary of the search order.
: ALSO ( -- ) \ Repeat the first vocabulary of the search order.
  order-depth maxvocs = if fail" the search order is full: it holds 32 vocabularies" then
  context dup cell+ order-depth cells move ;
: PREVIOUS ( -- ) order-depth 1 > if context cell+ context order-depth cells move then ; \ Drop the first vocabulary of the search order.
: ONLY ( -- ) \ Search nothing but ROOT.
  context maxvocs cells erase  root-vocabulary dup context ! context cell+ ! ;
: SEAL ( "vocabulary" -- ) [compile] ' execute  context cell+ maxvocs cells erase ; \ Search nothing but this vocabulary, not even ROOT.
: VOC-FIND ( $name -- xt 1 | xt -1 | $name 0 ) (find-name) ; \ Look a name up along the search order, as FIND does at first.
: VOC-ID. ( addr -- ) vlatest>vlink list-vocabulary ; \ Print the name of a vocabulary, as CONTEXT holds it.
: ORDER ( -- ) \ Print the search order and the CURRENT vocabulary.
  >newline ." Searching (CONTEXT) : " order-depth 0 do context i cells + @ voc-id. loop
  cr ." Extending (CURRENT) : " current @ voc-id. cr ;
: VOCS ( -- ) >newline ." Defined Vocabularies: " ' list-vocabulary each-vocabulary order ; \ Print every vocabulary, then ORDER.
: WORDS ( -- ) #words off  >newline context @ ' list-name each-name .#words ; \ List the first vocabulary of the search order.
: VLIST ( -- ) words ; \ The same as WORDS.
