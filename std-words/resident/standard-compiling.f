\ The Forth-2012 words for compiling, defining and parsing that JForth lacks.

private
: input-place ( -- input line ) loading? if (input-place) else tib 0 then ;
: unless-equal-do, ( -- dest flag )
  ?comp compile 2dup compile = [compile] if compile 2drop compile branch here >r [compile] then
  [compile] -do  r> >leaves ;

modern
: ?DO ( limit start -- ) unless-equal-do, ; immediate \ Like -DO, but runs no pass if limit equals start.
: AHEAD ( -- ) ?comp compile branch here if_flag ; immediate \ Branch to THEN.
: (OF) ( x y -- x flag ) over = ; \ The test of OF.
: POSTPONE ( "name" -- ) \ Make this word do what the next one does inside a definition.
  ?comp (parse-find) if cfa, else [compile] literal compile cfa, then ; immediate
: COMPILE, ( xt -- ) cfa, ; \ The same as CFA,.
: :NONAME ( -- xt ) (new-data) here (nameless) ; \ Start a definition without a name.
: 2LITERAL ( a b -- ) [compile] dliteral ; immediate \ The same as DLITERAL.
: ACTION-OF ( "name" -- xt ) [compile] what's ; immediate \ The same as WHAT'S.

: 2CONSTANT ( a b "name" -- ) >r >r : r> r> [compile] dliteral [compile] ; ; \ Define a word that pushes a pair.
: 2VARIABLE ( "name" -- ) create 0 , 0 , ; \ Define two cells that start at zero.
: BUFFER: ( n "name" -- ) create zeros, ; \ Define n bytes that start at zero.
: UNUSED ( -- n ) (unused) ; \ The bytes left in the dictionary.

: CHAR ( "name" -- char ) next-char ; \ The code of the next word's first character.
: [CHAR] ( "name" -- char ) next-char [compile] literal ; immediate \ Compile the code of the next word's first character.
: .( ( "text" -- ) ')' parse type ; immediate \ Print the text up to the next closing parenthesis, at once.
: PARSE-NAME ( "name" -- addr n ) bl parse-word ; \ The next word of this line.
: EVALUATE ( ... addr n -- ... ) $interpret ; \ The same as $INTERPRET.
: REFILL ( -- flag ) has-dictionary? if (refill) else false then ; \ Read the next line of the source file, if there is one.
: SOURCE-ID ( -- n ) fblk @ dup 0= loading? and or ; \ Positive in a file, -1 in EVALUATE, 0 on the command line.
: SAVE-INPUT ( -- x1 x2 x3 3 ) >in @ input-place 3 ; \ Note the place in the input.
: RESTORE-INPUT ( x1 x2 x3 3 -- failed? ) \ Go back to a place that SAVE-INPUT noted; fails in another file or text.
  drop swap input-place drop - if 2drop true exit then
  loading? if fblk @ if dup (reread-line) then then  drop >in ! false ;
