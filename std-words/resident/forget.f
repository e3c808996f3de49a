\ Taking words out of the dictionary again.

variable FENCE ( -- addr ) \ Holds an address below which FORGET gives a warning.
variable VOC-LINK ( -- addr ) \ Holds the link of the newest vocabulary.
variable #VOCS ( -- addr ) \ Holds the number of vocabularies.
2 #vocs !
variable LAST-FORGET ( -- addr ) \ Holds the list that IF.FORGOTTEN adds to.
: FREEZE ( -- ) here fence ! ; \ Set FENCE to HERE.

private
32 cells constant order-bytes ( -- n )
: forth-vocabulary ( -- addr ) (forth-words) cell+ ;
: forgotten? ( cut addr -- flag ) swap (user-area) nip within? ;
\ Resident nodes may be newer than the program's, so the whole list is walked.
: prune-list ( cut var -- )
  begin dup @ while
    2dup @ forgotten? if dup @ @ over ! else @ then
  repeat 2drop ;
: count-vocabularies ( -- )
  voc-link @ if #vocs off  voc-link begin @ dup while 1 #vocs +! repeat drop then ;
: prune-vocabulary ( cut var -- ) tuck @ forgotten? if forth-vocabulary swap ! else drop then ;
: forget-from ( addr -- )
  dup (user-area) within? 0= if fail" a resident word cannot be forgotten" then
  dup fence @ u< if " this forgets words below FENCE" count (warn)  dup fence ! then
  >r begin last-forget @ r@ over forgotten? while dup @ last-forget !  cell+ @ execute repeat drop
  r@ prepare-hooks prune-list  r@ voc-link prune-list count-vocabularies
  r@ current prune-vocabulary
  context begin dup @ while r@ over prune-vocabulary cell+ repeat drop
  r> (forget-from) ;
: when-forgotten ( xt -- ) (new-data) here last-forget @ , last-forget ! , (new-data) ;
public

: IF.FORGOTTEN ( "name" -- ) \ Have a word run when this place in the dictionary is forgotten.
  [compile] ' when-forgotten ;
: (FORGET) ( "name" -- ) \ Remove a word and everything after it.
  (parse-find) drop (>name) cell- forget-from ;
: [FORGET] ( "name" -- ) (forget) ; \ What FORGET runs; redefine it to extend FORGET.
: FORGET ( "name" -- ) " [FORGET]" find drop execute ; \ Remove a word and everything after it, through the newest [FORGET].
: ANEW ( "name" -- ) \ FORGET a word if it is defined, then define it to do nothing.
  bl seek-text >in @ >r  exists? if r@ >in ! forget then  r> >in !  : [compile] ; ;

modern
: MARKER ( "name" -- ) \ Define a word that forgets itself and everything after it, and restores the search order.
  align here create , current @ ,  context here order-bytes dup allot move
  does> dup cell+ @ current !  dup 8 + context order-bytes move  @ forget-from ;
