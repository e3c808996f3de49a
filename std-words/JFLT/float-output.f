\ Printing floats. Loaded by float.ffp and float.double.

include? fp-definitions jflt:float.ffp
variable FFLD ( -- addr ) \ Holds how many places F. prints after the point, or -1 for as many as count.
variable EFFLD ( -- addr ) \ Holds how many digits E. and ENG. print after the first.
variable FLD ( -- addr ) \ Holds the least width of a printed float, its blank included.
variable F.EXMAX ( -- addr ) \ Holds the power of ten above which F. prints as E. does.
variable F.ENDPOINT ( -- addr ) \ Holds true if F. ends a whole number with a point.
variable E.PLUS ( -- addr ) \ Holds true if an exponent that is not negative has a plus sign.
variable EXPSYMBOL ( -- addr ) \ Holds the character before an exponent.
variable DP-CHARS ( -- addr ) \ Holds the point and then the comma, in 16 bits each.
-1 ffld !  6 effld !  plain-exponent-limit f.exmax !  f.endpoint on  1 e.plus !  'e' expsymbol !  $2E002C dp-chars !
: PLACES ( n -- ) ffld ! ; \ Set FFLD.

private
\ The number being printed: its digits as values, and the power of ten of the first.
create float-digits ( -- addr ) #mantissa-digits allot align
variable float-power ( -- addr )
variable #float-digits ( -- addr )
create float-text ( -- $text ) 128 allot

: take-digits ( r -- )
  fabs unpack float-power !  float-digits dup #mantissa-digits + 1- -do 10 m/mod rot i c! 1 -loop 2drop
  #mantissa-digits #float-digits ! ;
: trim-digits ( n -- )
  begin dup 0> while dup float-digits + 1- c@ 0= while 1- repeat then 0 max #float-digits ! ;
: carry-into-digits ( n -- n' )
  begin dup while dup float-digits + 1- c@ 9 = while 1- repeat
    dup float-digits + 1- dup c@ 1+ swap c!
  else 1+  1 float-digits c!  1 float-power +! then ;
: keep-digits ( n -- )
  f#places min  dup 0< 0= if dup float-digits + c@ 4 > if carry-into-digits then then trim-digits ;
: digit-for ( power -- n ) float-power @ swap -  dup #float-digits @ u< if float-digits + c@ else drop 0 then ;

: +char ( char -- ) float-text c@ 127 < if float-text count + c!  float-text c@ 1+ float-text c! else drop then ;
: +digit ( n -- ) '0' + +char ;
: +point ( -- ) dp-chars w@ +char ;
: +comma ( -- ) (commas) @ if dp-chars 2+ w@ +char then ;
: start-text ( negative? -- ) 0 float-text c!  #float-digits @ 0> and if '-' +char then ;
: +exponent ( n -- )
  expsymbol @ +char  dup 0< if '-' +char else e.plus @ if '+' +char then then
  abs 100 /mod ?dup if +digit then  10 /mod +digit +digit ;
: name-text ( r -- addr n )
  1 #float-digits !  fdup f0< start-text  float-name count 0 do count +char loop drop float-text count ;

\ The exponent is a multiple of the step.
: exponent-text ( r places step -- addr n )
  >r 0 max f#places 1- min >r
  fdup float-name if rdrop rdrop name-text exit then
  fdup take-digits  r@ 1+ keep-digits  f0< start-text
  float-power @ r> -  float-power @ dup 999 + r> mod -  tuck min
  float-power @ -do  i digit-for +digit  dup i = if +point then  1 -loop
  +exponent float-text count ;

: +whole-part ( -- )
  0 float-power @ -do  i digit-for +digit  i 3 mod 0= i and if +comma then  1 -loop ;
: +fraction ( places commas? -- )
  swap 0 do  dup i 3 mod 0= and i and if +comma then  -1 i - digit-for +digit  loop drop ;
: +decimal ( places | -1 -- )
  dup 0< >r  r@ if drop #float-digits @ 1- float-power @ - f#places min
    begin dup 0> while dup negate digit-for 0= while 1- repeat then 0 max
  then
  #float-digits @ 0= over 0= float-power @ 0< and or if 0 float-text c!  0 +digit  0 float-power !  #float-digits off
  else float-power @ 0< 0= if +whole-part then then
  dup f.endpoint @ or if +point then
  r> float-power @ 0< or +fraction ;
: decimal-text ( r places -- addr n )
  f#places min >r
  fdup float-name if rdrop name-text exit then
  fdup take-digits  float-power @ f.exmax @ > if rdrop effld @ 1 exponent-text exit then
  r@ 0< if f#places else float-power @ 1+ r@ + then keep-digits
  f0< start-text  r> +decimal  float-text count ;
: type-float ( addr n width -- ) over - 1- spaces type space ;
public

: F>TEXT ( r -- addr n ) ffld @ decimal-text ; \ The text that F. prints.
: F>ETEXT ( r -- addr n ) effld @ 1 exponent-text ; \ The text that E. prints.
: F>ENGTEXT ( r -- addr n ) effld @ 3 exponent-text ; \ The text that ENG. prints.
: F. ( r -- ) f>text fld @ type-float ; \ Print a float and a blank.
: E. ( r -- ) f>etext fld @ type-float ; \ Print a float with an exponent.
: ENG. ( r -- ) f>engtext fld @ type-float ; \ Print a float with an exponent that is a multiple of three.
: F.R ( r places width -- ) >r decimal-text r> type-float ; \ Like F., right-justified; the width includes the blank.
: E.R ( r places width -- ) >r 1 exponent-text r> type-float ; \ Like E., right-justified.
: ENG.R ( r places width -- ) >r 3 exponent-text r> type-float ; \ Like ENG., right-justified.
