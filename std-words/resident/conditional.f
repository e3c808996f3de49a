\ Conditional compilation. Skipped text is read as bare words, so a comment hides nothing.

private
: next-skipped ( -- $word )
  bl lword  dup c@ 0= if fail" the source ends inside conditional text; is a .THEN or [THEN] missing?" then
  dup count upper ;
: either? ( $word $a $b -- flag ) 2 pick $= -rot $= or ;
: skip-conditional ( to-else? -- )
  >r 1 begin
    next-skipped >r
    r@ " .IF" " [IF]" either?  r@ " .NEED" $= or -
    r@ " .THEN" " [THEN]" either? +
    r> " .ELSE" " [ELSE]" either?  over 1 = and  r@ and +
  dup 0= until drop rdrop ;
: name-known? ( "name" -- flag ) bl word find dup 0= if drop (find-modern) then nip 0 (<>) ;
public

: .IF ( x -- ) 0= if true skip-conditional then ; immediate \ If x is zero, skip the source up to .ELSE or .THEN; nests.
: .ELSE ( -- ) false skip-conditional ; immediate \ Skip the source up to .THEN.
: .THEN ( -- ) ; immediate \ End conditional text.
: .NEED ( "name" -- ) exists? 0= [compile] .if ; immediate \ Like .IF, for text that is needed unless the word is defined.

modern
: [IF] ( x -- ) [compile] .if ; immediate \ The same as .IF.
: [ELSE] ( -- ) [compile] .else ; immediate \ The same as .ELSE.
: [THEN] ( -- ) ; immediate \ The same as .THEN.
: [DEFINED] ( "name" -- flag ) name-known? ; immediate \ True if the name is a word, modern ones included.
: [UNDEFINED] ( "name" -- flag ) name-known? 0= ; immediate \ True unless the name is a word.
