\ Deferred words, reading the input stream, and string literals.

private
\ The size cell before a token says what kind of word it is.
: created? ( xt -- flag ) cell- @ $FF0000 and $30000 = ;
: parse-deferred ( "name" -- addr )
  (parse-find) drop  dup created? 0= if fail" this word is not deferred" then >body ;
\ Runs xt now, or compiles it.
: now-or-later ( ... xt -- ... ) compiling? if cfa, else execute then ;
: deferred ( xt "name" -- ) create , does> @ execute ;
public

: IS ( xt "name" -- ) parse-deferred [compile] literal ' ! now-or-later ; immediate \ Set what a deferred word does.
: WHAT'S ( "name" -- xt ) parse-deferred [compile] literal ' @ now-or-later ; immediate \ What a deferred word does.

: TIB ( -- addr ) 'tib @ ; \ The input line.
: (SOURCE) ( -- addr n ) tib #tib @ ; \ The input line and its length.
' (source) deferred SOURCE ( -- addr n ) \ The text that the parsing words read. Deferred.
' here deferred 'WORD ( -- addr ) \ Where WORD puts its result. Deferred.

private
26 constant lacking ( -- char ) \ Stands in a source for a character that the Amiga lacks.
160 constant no-break-space ( -- char )
: white? ( char -- flag )
  loading? if dup no-break-space = if drop bl then  dup lacking = if drop false exit then then  bl <= ;
\ A blank stands for any white space, and a line feed delimits everything.
: delimits? ( char delimiter -- flag )
  dup bl = if drop white? else over = swap eol = or then ;
: input-left? ( -- flag ) >in @ source nip < ;
: next-input ( -- addr ) source drop >in @ + ;
: skip-delimiters ( char -- )
  begin input-left? while next-input c@ over delimits? while 1 >in +! repeat then drop ;
: >upper ( char -- char' ) dup 'a' 'z' within? if bl - then ;
public

: UPPER ( addr n -- ) over + swap do i c@ >upper i c! loop ; \ Fold text to upper case in place.
: PARSE ( char "text" -- addr n ) \ The input up to the next char.
  next-input swap 0 >r
  begin input-left? while
    next-input c@  1 >in +!  over delimits? 0= while r> 1+ >r
  repeat then drop r> ;
: PARSE-WORD ( char "text" -- addr n ) dup skip-delimiters parse ; \ Like PARSE, after skipping leading chars.

private
: >scratch ( addr n buffer -- $text )
  >r 255 min  dup r@ c!  tuck r@ 1+ swap cmove
  bl over r@ + 1+ c!  r@ swap 2+ mark-scratch r> ;
\ In a file, the text may be on a later line.
: seek-text ( char -- )
  has-dictionary? if
    begin dup skip-delimiters input-left? 0= while (refill) 0= until then
  then drop ;
public

: LWORD ( char "text" -- $text ) \ Like WORD, but keeps the case.
  skip-word? @ if skip-word? off drop 'word exit then
  dup seek-text parse-word 'word >scratch ;
: WORD ( char "text" -- $text ) \ The next text up to char; in upper case if there is a dictionary.
  lword  has-dictionary? if makeucase @ if dup count upper then then ;
: FILEWORD ( "name" -- $name ) \ The next file name, which may be in quotes.
  bl seek-text  bl skip-delimiters
  input-left? if next-input c@ '"' = else false then
  if '"' else bl then lword ;

private
: check-length ( n -- n )
  dup 255 > if fail" a string cannot take more than 255 bytes" then ;
: check-text ( addr n -- addr n )
  has-dictionary? if
    check-length 2dup over + swap do
      i c@ lacking = if fail" this text has a character that the Amiga lacks" then
    loop
  then ;
: parse-string ( "text" -- addr n ) '"' parse check-text ;
: next-char ( "name" -- char ) bl lword count check-text drop c@ ;
: text-for ( xt "text" -- ) cfa, parse-string text, ;
public

: $, ( char "text" -- ) parse-word check-text text, ; \ Lay the text up to char as a counted string.
: " ( "text" -- $text ) \ A counted string; at PAD while interpreting.
  compiling? if ' ($") text-for else parse-string pad >scratch then ; immediate
: 0" ( "text" -- addr ) \ A string that ends in a zero byte; at PAD while interpreting.
  parse-string compiling? if
    compile ($")  dup 1+ check-length c,  here swap dup dp +! move  0 c, align  compile 1+
  else pad >scratch count over + 0 swap c! then ; immediate
: ASCII ( "char" -- char ) next-char [compile] literal ; immediate \ The code of the next word's first character.

: EXISTS? ( "name" -- flag ) bl word find nip ; \ Non-zero if the word is defined; 1 if it is immediate.
: INCLUDE ( "file" -- ) fileword $include ; \ Load a source file.
: INCLUDE? ( "name" "file" -- ) exists? if fileword drop else include then ; \ Load a file unless the word is defined.
