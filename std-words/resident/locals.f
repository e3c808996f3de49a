\ Locals and values, behind JU:LOCALS, JU:VALUE and the modern words.
\ While a definition has locals, FIND sees their names and each EXIT first closes the frame.

private
64 constant max-locals ( -- n )
\ A local's record: its offset from the end of the frame, its size in cells, and its name.
40 constant local-size ( -- n )
create local-records ( -- addr ) max-locals local-size * allot
create returned-locals ( -- addr ) max-locals cells allot
variable #locals ( -- addr )
variable #returned ( -- addr )
variable frame-bytes ( -- addr )
variable frame-open ( -- addr )
variable locals-fetch ( -- addr )
variable found-local ( -- addr )
' noop deferred outer-find ( $name -- xt n | $name 0 )
' noop deferred outer-before-exit ( -- )
' noop deferred outer-after-code ( -- )

: local-record ( n -- local ) local-size * local-records + ;
: local-cells ( local -- n ) cell+ @ ;
: local-name ( local -- $name ) 8 + ;
: find-local ( $name -- local | 0 )
  #locals @ begin dup while
    1- 2dup local-record local-name $= if nip local-record exit then
  repeat nip ;

\ The deepest cell of a local has the lowest address.
: fetch-local, ( local -- ) dup local-cells 0 do dup @ i cells + (local@,) loop drop ;
: store-local, ( local -- ) dup local-cells begin dup while 1- over @ over cells + (local!,) repeat 2drop ;
: local-reference ( -- )
  compiling? 0= if fail" a local has no value while its word is being compiled" then
  found-local @ locals-fetch @ if fetch-local, else @ (local-address,) then ;
\ What FIND gives for a local. JU:locals puts a public word here, by which programs recognise one.
variable local-token ( -- addr )
' local-reference local-token !
: find-with-locals ( $name -- xt n | $name 0 )
  dup find-local ?dup if found-local ! drop local-token @ 1 else outer-find then ;

: leave-frame, ( -- )
  #returned @ 0 do returned-locals i cells + @ fetch-local, loop  (unframe,) outer-before-exit ;
: end-locals ( -- )
  #locals off  frame-open off
  what's outer-find is find  what's outer-before-exit is before-exit
  what's outer-after-code is after-code  outer-after-code ;
\ The frame is closed at the end of the word, so every path must have opened it.
: in-structure? ( -- flag ) sp@ csp @ cell- < if dup if_flag = over begin_flag = or else false then ;
: start-locals ( -- )
  ?comp  frame-open @ if fail" a definition can have only one list of locals" then
  do-loop-nest @ if fail" locals cannot be declared inside a DO loop" then
  in-structure? if fail" locals cannot be declared inside IF or BEGIN" then
  #locals off  #returned off  frame-bytes off  locals-fetch on ;
\ Single cells that take no input start at zero.
: open-frame, ( #inputs -- )
  frame-bytes @ (frame,)
  #locals @ begin dup while
    1- 2dup > if dup local-record store-local, else
      dup local-record local-cells 1 = if 0 [compile] literal dup local-record store-local, then
    then
  repeat 2drop  frame-open on
  what's find is outer-find  ' find-with-locals is find
  what's before-exit is outer-before-exit  ' leave-frame, is before-exit
  what's after-code is outer-after-code  ' end-locals is after-code ;

: add-local ( $name cells -- )
  #locals @ max-locals = if fail" a word cannot have more than 64 locals" then
  over c@ 31 > if fail" the name of a local cannot be longer than 31 characters" then
  dup 1 8191 within? 0= if fail" a local takes from 1 to 8191 cells" then
  #locals @ local-record >r  1 #locals +!
  dup r@ cell+ !  cells frame-bytes +!  frame-bytes @ negate r@ !  r> local-name $move ;
: next-in-list ( -- $word )
  begin
    bl word  dup c@ 0= if fail" this list of locals is never closed" then
    dup " \" $= if [compile] \ true else dup " (" $= dup if [compile] ( then then
  while drop repeat ;
: list-end? ( $word -- flag ) count + 1- c@ '}' = ;
: skip-list ( $word -- )
  begin list-end? 0= while
    bl word  dup c@ 0= if fail" this list of locals is never closed" then
  repeat ;
: list-comment? ( $word -- flag ) dup " ," $=  swap count 1 > swap oddw@ $2D2D = and or ;
: names-end? ( $word -- flag ) dup " }" $= over " :}" $= or  swap list-comment? or ;
: size-in-cells ( $word -- n | 0 )
  dup 1+ c@ '0' '9' within? if >double nip and else drop 0 then ;
: read-names ( -- $last )
  begin next-in-list dup names-end? over " |" $= or 0= while
    dup size-in-cells ?dup if nip next-in-list swap else 1 then add-local
  repeat ;
: read-returned ( -- $last )
  begin next-in-list dup names-end? 0= while
    find-local dup 0= if fail" only locals can be listed after -->" then
    #returned @ max-locals = if fail" a word cannot return more than 64 locals" then
    returned-locals #returned @ cells + !  1 #returned +!
  repeat ;
: locals{ ( "names}" -- )
  start-locals read-names  #locals @ swap
  dup " |" $= if drop read-names then
  dup " -->" $= if drop read-returned then
  skip-list open-frame, ; immediate

\ (LOCAL) names the top item first, and the records start with the deepest.
variable naming-locals ( -- addr )
create spare-record ( -- addr ) local-size allot
: swap-locals ( local1 local2 -- )
  over spare-record local-size move  tuck swap local-size move  spare-record swap local-size move ;
: reverse-locals ( -- ) #locals @ 2/ 0 do i local-record #locals @ 1- i - local-record swap-locals loop ;
: name-local ( addr n -- )
  naming-locals @ 0= if >r >r start-locals r> r> then  dup naming-locals !
  dup if here >scratch dup count upper 1 add-local else 2drop reverse-locals #locals @ open-frame, then ;

: new-value ( x "name" -- ) create , does> @ ;
: new-double-value ( d "name" -- ) create , , does> d@ ;
: made-by? ( xt definer -- flag ) >name swap does-code dup if (>name) then = ;
0 new-value a-value ( -- x )
0 0 new-double-value a-double-value ( -- d )
: same-kind? ( xt1 xt2 -- flag ) does-code swap does-code = ;
\ What follows an arrow: a local, or else the address and size of a value.
: parse-target ( "name" -- local 0 | addr cells )
  (parse-find) drop  dup local-token @ = if ?comp drop found-local @ 0 exit then
  dup ' a-value same-kind? if >body 1 exit then
  dup ' a-double-value same-kind? if >body 2 exit then
  fail" only a local or a VALUE can follow this word" ;
: store-to ( x "name" -- )
  parse-target ?dup if >r [compile] literal r> 1 = if ' ! else ' d! then now-or-later
  else store-local, then ;
: into ( x "name" -- ) store-to ; immediate
: add-to ( n "name" -- )
  parse-target  2dup 0= if local-cells else drop dup then
  1 - if fail" +-> works only on a single cell" then
  if [compile] literal ' +! now-or-later else dup fetch-local, compile + store-local, then ;

modern
: VALUE ( x "name" -- ) new-value ; \ Define a word that pushes x until TO changes it.
: 2VALUE ( d "name" -- ) new-double-value ; \ Like VALUE, for two cells.
: TO ( x "name" -- ) store-to ; immediate \ Store in a VALUE or a local.
: {: ( x1 .. xn "names:}" -- ) [compile] locals{ ; immediate \ Declare locals: inputs, then others after |, then a comment after --.
: (LOCAL) ( addr n -- ) name-local ; \ Declare a local that takes the next item down; a length of zero ends the list.
: LOCALS| ( xn .. x1 "names|" -- ) \ Declare locals up to a bar; the first takes the top item.
  begin next-in-list dup " |" $= 0= while count name-local repeat 0 name-local ; immediate
