\ Reading characters and lines from standard input.

-1 constant EOF ( -- -1 ) \ What KEY and FKEY give at the end of the input.
variable SPAN ( -- addr ) \ Holds the number of characters that EXPECT last read.
variable BSIN ( -- addr ) \ Holds the key that rubs out a character.
8 bsin !
variable BSOUT ( -- addr ) \ Holds the character that moves the cursor back.
8 bsout !
variable RAWEXPECTECHO ( -- addr ) \ Holds true if EXPECT echoes what is typed, as a RAW: window needs.

private
\ A pipe cannot be asked whether it has more, so ?TERMINAL reads one character ahead.
variable key-ahead ( -- addr )
variable key-ahead-from ( -- addr )
variable reads-past-end ( -- addr )
variable after-return ( -- addr )
: reset-keyboard ( -- ) key-ahead off  key-ahead-from off  reads-past-end off  after-return off  span off ;
' reset-keyboard at-prepare

: keyboard ( -- file ) consolein console ;
: key-waiting? ( -- flag ) key-ahead-from @ dup if keyboard = then ;
: read-ahead ( -- flag )
  key-waiting? if true exit then
  keyboard dup if key-ahead 1 call-value dos_lib Read then
  1 = dup if keyboard key-ahead-from ! then ;
: interactive? ( -- flag ) keyboard dup if call-value dos_lib IsInteractive then ;
\ A program that ignores EOF would otherwise wait for ever.
: past-end ( -- )
  loading? if fail" the source asks for keyboard input while loading, and standard input has ended" then
  1 reads-past-end +!  reads-past-end @ 100 > if >newline ." The input has ended." quit then ;
public

: (KEY) ( -- char ) \ Read a character, or EOF; QUITs after 100 EOFs in a row.
  flushemit read-ahead if key-ahead-from off  reads-past-end off  key-ahead c@ else past-end eof then ;
' (key) deferred KEY ( -- char ) \ Wait for a character. Deferred.
: (?TERMINAL.DELAY) ( microseconds -- flag ) \ Like (?TERMINAL), but waits so long for a key.
  key-waiting? if drop true exit then
  \ A time of 0 would upset the timer of Kickstart 1.3.
  interactive? if flushemit keyboard swap 1 max call-value dos_lib WaitForChar 0 (<>) else drop read-ahead then ;
' (?terminal.delay) deferred ?TERMINAL.DELAY ( microseconds -- flag ) \ True if a key comes within this time. Deferred.
: (?TERMINAL) ( -- flag ) 1 (?terminal.delay) ; \ True if a key was pressed, or redirected input has more.
' (?terminal) deferred ?TERMINAL ( -- flag ) \ True if KEY would not have to wait. Deferred.

private
: echo-key ( char -- ) rawexpectecho @ if emit else drop then ;
: rub-out ( n -- n' ) dup if 1-  bsout @ echo-key bl echo-key bsout @ echo-key then ;
\ A RAW: window ends a line with 13, a file with 10 or with both.
: line-key ( -- char )
  key  dup eol = after-return @ and if drop key then
  dup 13 = dup after-return ! if drop eol then ;
: read-keys ( addr max -- n )
  >r 0 begin dup r@ < while
    line-key dup eol (<>) over eof (<>) and 0= if drop nip rdrop exit then
    dup bsin @ = if drop rub-out else
    dup 24 = if drop begin dup while rub-out repeat else
      dup echo-key  >r 2dup + r> swap c! 1+
    then then
  repeat nip rdrop ;
public

: (EXPECT) ( addr max -- ) read-keys span ! ; \ Read a line through KEY, at most max characters of it; sets SPAN.
' (expect) deferred EXPECT ( addr max -- ) \ Read a line; sets SPAN. Deferred.
: QUERY ( -- ) tib 255 expect  span @ #tib !  >in off ; \ Read a line into TIB, for WORD to read.
: Y/N ( -- flag ) \ Ask for Y or N; Q, or the end of the input, runs QUIT.
  ." ...Yes, No or Quit (y/n/q)? "
  begin
    key dup >upper  dup 'Q' = over eof = or if quit then
    dup 'Y' (<>) over 'N' (<>) and
  while 2drop repeat  swap emit cr  'Y' = ;
: ?PAUSE ( -- ) \ If a key was pressed in a window, wait for the next line.
  interactive? if ?terminal if key drop  begin line-key dup eol = swap eof = or until then then ;

: CONSOLE@ ( -- file ) consoleout console ; \ The file that EMIT writes to.
: CONSOLE! ( file -- ) flushemit dup consolein ! consoleout ! ; \ Make KEY and EMIT use a file or window.

modern
: ACCEPT ( addr max -- n ) read-keys ; \ Read a line, at most max characters of it.
