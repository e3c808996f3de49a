c-function bump count ( -- )
c-function quotient quotient ( a b -- n )
c-function c-name name ( n -- 0text )
c-function widen widen ( high low -- low high )
c-function through-archive through_archive ( n -- n )
c-function last-of-large last_of_large ( -- n )
c-function twelve twelve ( a b c d e f g h i j k l -- n )
c-function sort sort ( addr n -- )
c-function undefined undefined_but_unused ( -- )
c-variable counter counter
c-variable picture picture

variable comparisons
: descending ( a b -- n ) 1 comparisons +!  swap - ;
c-export descending compare ( a b -- n )
: word-name ( -- 0text ) 0" Forth" ;
c-export word-name word_name ( -- 0text )

create numbers 3 , 9 , 1 , 4 ,
2 constant chip-flag

: main
  3 0 do counter @ . bump loop  counter @ . cr
  -47 5 quotient . cr
  4 0 do i c-name 0count type space loop cr
  3 4 widen . . cr
  100 through-archive .  last-of-large . cr
  1 2 3 4 5 6 7 8 9 10 11 12 twelve . cr
  picture 2+ w@ .  picture call exec_lib TypeOfMem chip-flag and . cr
  0 comparisons !  numbers 4 sort  comparisons @ .  4 0 do numbers i cells + @ . loop cr ;
