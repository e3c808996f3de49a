\ Forth-2012's Search-Order word set. A word list is the cell that holds its newest name, as CONTEXT has it.

private
1024 constant max-wordlists ( -- n )
create wordlists ( -- addr ) max-wordlists cells allot
variable #wordlists ( -- addr )
: least-order ( -- ) context maxvocs cells erase  forth-vocabulary context !  root-vocabulary context cell+ ! ;
: .wordlist ( wid -- ) dup wordlists - max-wordlists cells u< if
    '#' emit wordlists - cell/ 1+ .
  else vlatest>vlink vlink>' >name id. space then ;

modern
: FORTH-WORDLIST ( -- wid ) forth-vocabulary ; \ The word list of the resident words.
: WORDLIST ( -- wid ) \ Make an empty word list.
  #wordlists @ max-wordlists = if fail" a program cannot make more than 1024 word lists" then
  wordlists #wordlists @ cells +  1 #wordlists +! ;
: GET-CURRENT ( -- wid ) current @ ; \ The word list that takes new words.
: SET-CURRENT ( wid -- ) current ! ; \ Choose the word list that takes new words.
: GET-ORDER ( -- widn .. wid1 n ) \ The search order; wid1 is searched first.
  order-depth begin dup while 1- dup cells context + @ swap repeat drop order-depth ;
: SET-ORDER ( widn .. wid1 n -- ) \ Set the search order; for -1, the least one, which is FORTH and ROOT.
  dup -1 = if drop least-order exit then
  dup maxvocs u> if -49 throw then
  context maxvocs cells erase  0 do context i cells + ! loop ;
: SEARCH-WORDLIST ( addr n wid -- xt 1 | xt -1 | 0 ) >r fold-name r> (find-in) ; \ Look a name up in one word list; 1 if immediate.

: ONLY ( -- ) least-order ; \ Search FORTH and ROOT.
: ALSO ( -- ) order-depth maxvocs = if -49 throw then also ; \ Repeat the first word list of the search order.
: PREVIOUS ( -- ) \ Drop the first word list of the search order.
  order-depth 0= if -50 throw then  context cell+ context order-depth cells move ;
: FORTH ( -- ) forth ; \ Make FORTH-WORDLIST the first one searched.
: DEFINITIONS ( -- ) definitions ; \ Put new words in the first word list of the search order.
: WORDS ( -- ) words ; \ List the first word list of the search order.
: ORDER ( -- ) \ Print the search order and the word list that takes new words.
  >newline ." Search order: " order-depth 0 do context i cells + @ .wordlist loop
  cr ." Definitions: " current @ .wordlist cr ;
