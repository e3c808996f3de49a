\ The words that both JForth and Forth-2012 have, with the standard's meanings. Only --std forth2012 finds these.

private
: line-feed ( -- ) eol emit out off ;
\ The compiler runs this at the start, in that dialect.
: use-standard-output ( -- ) no-commas  ' line-feed is cr ;

modern
: ' ( "name" -- xt ) (parse-find) drop ; \ The token of the name that follows when this word runs.
: DO ( limit start -- ) [compile] -do ; immediate \ Loop until the index crosses the limit; always runs a pass.
: WHILE ( x -- ) [compile] while 2swap ; immediate \ Leave the loop if x is zero; its control entry goes under that of BEGIN.
: REPEAT ( -- ) [compile] again [compile] then ; immediate \ AGAIN, then THEN.
: WORD ( char "text" -- $text ) parse-word 'word >scratch ; \ The next text of this line up to char, in its own case.
: SIGN ( n -- ) 0< if '-' hold then ; \ Put a minus sign in front if n is negative.
: 2/ ( n -- n/2 ) 1 (ashift-right) inline ; \ Halve, rounding down.
: D2/ ( d -- d/2 ) swap u2/ over 31 +shift or  swap 1 (ashift-right) ; \ Halve a double, rounding down.
: /STRING ( addr n k -- addr' n' ) tuck - -rot + swap ; \ Drop the first k characters; k may be negative.
: COMPARE ( addr1 n1 addr2 n2 -- -1 | 0 | 1 ) \ The order of two texts, by unsigned bytes and then by length.
  rot 2dup swap - >r min 0 do
    over i + c@ over i + c@ - dup if nip nip 0< 1 or loop-drop rdrop exit then drop
  loop 2drop r> dup 0< swap 0> - ;

private
create folded-name ( -- addr ) 256 allot
: fold-name ( addr n -- $name ) 255 min dup folded-name c!  tuck folded-name 1+ swap move  folded-name 1+ swap upper  folded-name ;

modern
: FIND ( $name -- xt 1 | xt -1 | $name 0 ) \ Look a name up, in either case; 1 if immediate.
  dup>r count fold-name find dup 0= if nip r@ swap then rdrop ;
