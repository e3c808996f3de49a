\ Numbers to text and back.

variable (COMMAS) ( -- addr ) \ Holds true if printed numbers have commas.
(commas) on
variable HLD ( -- addr ) \ Holds the start of the number being built below PAD.
variable #DIGS ( -- addr ) \ Holds the count of digits since the last comma.
: COMMAS ( -- ) 1 (commas) ! ; \ Print numbers with commas, as at the start.
: NO-COMMAS ( -- ) (commas) off ; \ Print numbers without commas.
: DIGS/, ( -- n ) base @ 2 = base @ 16 = or if 4 else 3 then ; \ The digits in a group, for this base.

: DNEGATE ( d -- -d ) comp swap negate tuck 0= - ; \ Change the sign of a double.
: DABS ( d -- ud ) dup 0< if dnegate then ; \ The absolute value of a double.
: D+ ( d1 d2 -- d ) rot + >r tuck + tuck u> r> swap - ; \ Add doubles.
: M/MOD ( ud u -- rem udquot ) tuck 0 swap u/ >r swap u/ r> ; \ Divide a double, unsigned, with a double quotient.

: <# ( -- ) pad hld !  #digs off ; \ Start building a number's text, from its last digit.
: HOLD ( char -- ) -1 hld +!  hld @ c! ; \ Put a character in front of the text.

private
: hold-digit ( n -- )
  dup 9 > if 7 + then '0' + hold
  (commas) @ if  1 #digs +!  #digs @ digs/, = if #digs off ',' hold then  then ;
: drop-comma ( -- ) (commas) @ if hld @ c@ ',' = if 1 hld +! then then ;
: held-text ( -- addr n ) hld @ pad over -  over 1- over 1+ mark-scratch ;
: hold-cell ( u -- ) <# begin 0 base @ u/ swap hold-digit dup 0= until drop drop-comma ;
public

: # ( ud -- ud' ) base @ m/mod rot hold-digit ; \ Put one digit in front of the text.
: #S ( ud -- 0 0 ) begin # 2dup or 0= until ; \ Put all remaining digits in front of the text.
: SIGN ( n d -- d ) rot 0< if drop-comma '-' hold then ; \ Put a minus sign in front if n is negative.
: #> ( d -- addr n ) 2drop drop-comma held-text ; \ Finish the text of a number.
: N>TEXT ( n -- addr n ) dup abs hold-cell 0< if '-' hold then held-text ; \ The text that . prints.
: (.) ( n -- ) n>text type space ; \ Print a number and a blank.
: . ( n -- ) (.) ; \ Print a number and a blank.
: U. ( u -- ) hold-cell held-text type space ; \ Print an unsigned number and a blank.

private
\ Not below the base, whatever that is, unless the character is a digit or a capital.
: digit-value ( char -- u ) '0' - dup 9 u> if 7 - dup 10 36 within? 0= or then ;
: add-digit ( ud u -- ud' ) swap base @ * rot base @ u* d+ ;
: >double ( $text -- d ok? )
  count over c@ '-' = dup>r if 1- swap 1+ swap then
  -1 dpl !  0 0 2swap false -rot over + swap do
    i c@ digit-value dup base @ u< if
      nip add-digit true  dpl @ 0 >= if 1 dpl +! then
    else drop
      i c@ '.' = if dpl off else i c@ ',' - if drop false leave then then
    then
  loop r> if >r dnegate r> then ;
: not-a-number ( $text -- ) has-dictionary? if (undefined) then >newline $type ."  ?" quit ;
public

: NUMBER? ( $text -- d true | false ) >double if true else 2drop false then ; \ Convert text in the current base; sets DPL.
: (NUMBER) ( $text -- d ) dup >double if rot drop else rot not-a-number then ; \ Convert text, or report it and QUIT.
' (number) is number
: DLITERAL ( d -- ) compiling? if swap [compile] literal [compile] literal then ; immediate \ Compile a double.
: $ ( "digits" -- n ) \ Read the next word as a hexadecimal number.
  base @ hex  bl word dup number? 0= if (undefined) then  2swap drop base !
  dpl @ 0< if drop [compile] literal else [compile] dliteral then ; immediate

private
: reset-numbers ( -- ) hld off  #digs off  dpl off ;
' reset-numbers at-prepare
