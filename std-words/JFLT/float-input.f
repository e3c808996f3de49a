\ Reading floats, always in decimal. Loaded by float.ffp and float.double.

include? fp-definitions jflt:float.ffp
variable NTYPE ( -- addr ) \ Holds what the last number was: 1 for an integer, 2 for a float, 0 for neither.

private
variable float-cursor ( -- addr )
variable float-end ( -- addr )
variable read-power ( -- addr )
variable #read-digits ( -- addr )
: upcoming ( -- char | 0 ) float-cursor @ float-end @ u< if float-cursor @ upperc@ else 0 then ;
: read-char? ( char -- flag ) upcoming = dup if 1 float-cursor +! then ;
: read-digit ( -- n | -1 )
  begin ',' read-char? 0= until
  upcoming '0' - dup 10 u< if 1 float-cursor +!  1 #read-digits +! else drop -1 then ;
\ Digits beyond the eighteenth only scale the number. Each digit after the point has the step -1.
: read-digits ( ud step -- ud' )
  >r begin read-digit dup 0< 0= while
    over $0CCCCCCC < if -rot 10 * swap 10 u* rot + rot 0 d+ else drop 1 read-power +! then  r@ read-power +!
  repeat drop rdrop ;
: read-exponent ( -- n ok? )
  '-' read-char? dup 0= if '+' read-char? drop then  #read-digits off
  0 begin read-digit dup 0< 0= while swap 10 * + 9999 min repeat drop  swap +-  #read-digits @ 0> ;
\ A float has a digit, and a point or an exponent. Outside base ten, an E needs the point as well.
: text>float ( $text exponents? -- r ok? )
  >r count over + float-end ! float-cursor !  read-power off  #read-digits off
  '-' read-char? 0 0 0 read-digits  '.' read-char? dup>r if -1 read-digits then  rot if dnegate then
  r> dup base @ 10 = or r> and  #read-digits @ 0> >r
  if 'E' read-char? if drop read-exponent swap read-power +! then then
  r> and float-cursor @ float-end @ = and >r  read-power @ decimal>float r> ;

\ NUMBER gives two cells, and DPL tells the compiler whether the second is part of the number.
: as-number ( r -- d ) [ fcell cell = ] .if 0 -1 .else 0 .then dpl !  2 ntype ! ;
: number-or-float? ( $text exponents? -- d ok? )
  over >r text>float if rdrop as-number true else fdrop r> >double  dup 1 and ntype ! then ;
: number-or-float ( $text exponents? -- d ) over >r number-or-float? 0= if r@ not-a-number then rdrop ;
public

: FNUMBER? ( $text -- r true | false ) true text>float if true else fdrop false then ; \ Convert text that has a point or an exponent.
: FNUMBER ( $text -- r ) dup>r true text>float 0= if r@ not-a-number then rdrop ; \ Convert a float, or report it and QUIT.
: FLOAT.NUMBER? ( $text -- d true | false ) true number-or-float? if true else 2drop false then ; \ NUMBER? for integers and floats.
: FASTFP.NUMBER? ( $text -- d true | false ) false number-or-float? if true else 2drop false then ; \ Like FLOAT.NUMBER?, without exponents.
: FLOAT.NUMBER ( $text -- d ) true number-or-float ; \ NUMBER for integers and floats.
: FASTFP.NUMBER ( $text -- d ) false number-or-float ; \ Like FLOAT.NUMBER, without exponents.
: FLOAT.INTERPRET ( -- ) ['] float.number is number ; \ Read numbers with a point or an exponent as floats.
: FASTFP.INTERPRET ( -- ) ['] fastfp.number is number ; \ Read numbers with a point as floats.
: FIX.INTERPRET ( -- ) ['] (number) is number ; \ Read numbers with a point as double integers again.

: FPINIT ( -- ) open-arithmetic float.interpret ; \ Open the arithmetic library and read floats; needed while loading and at run time.
: FPTERM ( -- ) close-mathlibs fix.interpret ; \ Close the libraries and stop reading floats.
\ A float must not be read with code that has been forgotten.
if.forgotten fix.interpret
