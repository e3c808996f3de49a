\ Headers: a link to the name before, the counted name with its flags, a size cell, then the code.

: NFACOUNT ( nfa -- addr n ) count 31 and ; \ The characters of a name.
private
: past-header ( nfa -- xt ) dup c@ 31 and 1+ even-up + cell+ ;
public
: NAME> ( nfa -- xt ) (keep-code) past-header ; \ The token of a name.
: N>LINK ( nfa -- lfa ) cell- ; \ The cell that holds the name before.
: LINK> ( lfa -- xt ) cell+ name> ; \ The token that belongs to a link.
private
: name-before ( xt -- nfa | 0 )
  17 1 do
    dup i 2* - cell-  2dup past-header = over c@ 127 > and if nip return then drop
  loop drop 0 ;
public
: >NAME ( xt -- nfa | 0 ) (keep-name) name-before inline ; \ The name of a token.
: '>NAME ( xt -- nfa ) >name ; \ The same as >NAME.
: >LINK ( xt -- lfa ) >name n>link ; \ The link of a token.
: BODY> ( addr -- xt ) (keep-token) do-does-size - inline ; \ The token of a word made by CREATE.
: '>BODY ( xt -- xt ) ; \ Does nothing, as in JForth; see >BODY.
: CFA->PFA ( xt -- addr ) >body ; \ The same as >BODY.
: PFA->NFA ( addr -- nfa ) body> >name ; \ The name of a word made by CREATE.
: LATEST ( -- nfa ) current @ @ ; \ The newest name of the CURRENT vocabulary.
: IMMEDIATE? ( nfa -- 64 | 0 ) c@ 64 and ; \ Non-zero if the word is immediate.
: (SMUDGE) ( -- ) smudge ; \ The same as SMUDGE.
: (UNSMUDGE) ( -- ) unsmudge ; \ The same as UNSMUDGE.
: VALID-NAME? ( addr -- flag ) \ True if a name of the dictionary starts at addr.
  loading? if dup if dup (>name) = then else dup 1 and if drop false else dup name> >name = then then ;
: CHECK-NFA? ( addr -- flag ) valid-name? ; \ The same as VALID-NAME?.
: (ID.) ( nfa -- ) dup if nfacount type else drop ." ???" then ; \ Print a name.
' (id.) deferred ID. ( nfa -- ) \ Print a name. Deferred.

private
: named? ( $name nfa -- flag )
  over c@ over c@ 63 and = if 1+ swap count compare 0= else 2drop false then ;
: resident? ( addr -- flag ) (user-area) drop u< ;
: search-chain ( $name nfa -- $name nfa' | $name 0 )
  begin dup while 2dup named? 0= while n>link @ repeat then ;
\ Resident words that load on demand are on no chain.
: find-resident ( $name -- xt true | $name false )
  dup (find-name) if dup resident? if nip true exit then then drop false ;
public
: (FIND) ( $name lfa -- xt true | $name false ) \ Look for a name from the word that has this link back.
  cell+ search-chain ?dup if nip name> true else find-resident then ;
: HO.FIND.CFA ( "name" -- xt true | false ) bl word find if true else drop false then ; \ Look the next word up.
: HO.FIND.PFA ( "name" -- addr true | false ) ho.find.cfa if >body true else false then ; \ Like HO.FIND.CFA, giving the word's data.
: FIND&EXECUTE ( $name -- ) find if execute else drop then ; \ Run a word if it is defined.

private
\ The code that DOES> gave a word made by CREATE, or zero for any other word.
: does-code ( xt -- addr | 0 ) dup created? if 2+ @ else drop 0 then ;
public
: ISDEFERED? ( xt -- flag ) does-code dup ' emit does-code = swap ' find does-code = or ; \ True for a deferred word.
: >IS ( xt -- addr ) >body inline ; \ The cell that holds a deferred word's action.

$80000000 constant INLINE_BIT ( -- mask ) \ In the size cell: the word is always copied.
$40000000 constant CALLED_BIT ( -- mask ) \ In the size cell: the word is always called.
$30000 constant CREATE_ID ( -- n ) \ In the size cell: the word was made by CREATE, as variables and deferred words are.

modern
: >PARENT ( xt -- xt' ) does-code (>name) dup if name> then ; \ The word whose DOES> part a word runs.
: RECURSIVE ( -- ) unsmudge ; immediate \ Let the word being defined call itself by name.
