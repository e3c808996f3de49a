\ The Forth-2012 words for text that JForth lacks.

private
\ Interpreted strings take turns in two buffers.
create string-buffers ( -- addr ) 512 allot
variable string-turn ( -- addr )
: string-buffer ( -- addr ) string-turn @ 256 xor dup string-turn ! string-buffers + ;
: keep-string ( addr n -- addr' n ) check-length string-buffer dup>r lplace r> count ;
: string-literal, ( addr n -- ) compile ($") text, compile count ;
: string-literal ( addr n -- | addr' n ) keep-string compiling? if string-literal, then ;

: take-char ( -- char ) input-left? if next-input c@ 1 >in +! else '"' then ;
: take-hex-digit ( -- n )
  take-char >upper digit-value dup 15 u> if fail" two hexadecimal digits must follow \x" then ;
: escaped ( char -- char' )
  case
    'a' of 7 endof  'b' of 8 endof  'e' of 27 endof  'f' of 12 endof  'l' of 10 endof  'n' of eol endof
    'q' of '"' endof  'r' of 13 endof  't' of 9 endof  'v' of 11 endof  'z' of 0 endof
    'x' of take-hex-digit 16 * take-hex-digit + endof
    dup
  endcase ;
: add-char ( $text char -- $text ) over c@ 1+ check-length >r  over r@ + c!  r> over c! ;
create escaped-text ( -- addr ) 256 allot
: parse-escaped ( "text" -- addr n )
  escaped-text 0 over c!
  begin take-char dup '"' (<>) while
    dup '\' = if drop take-char dup 'm' = if drop 13 add-char eol else escaped then then add-char
  repeat drop count ;

32 constant max-substitutions ( -- n )
\ A substitution is a counted name of 32 bytes and a counted text of 256.
288 constant substitution-size ( -- n )
create substitutions ( -- addr ) max-substitutions substitution-size * allot
variable #substitutions ( -- addr )
: substitution ( n -- addr ) substitution-size * substitutions + ;
: same-name? ( addr n $name -- flag ) count 2 pick = if text=? else drop 2drop false then ;
: find-substitution ( addr n -- $text | 0 )
  #substitutions @ 0 do 2dup i substitution same-name? if 2drop i substitution 32 + return then loop 2drop 0 ;
: new-substitution ( addr n -- $text )
  dup 31 u> #substitutions @ max-substitutions = or abort" REPLACES holds 32 names of 31 characters"
  #substitutions @ substitution dup>r lplace  1 #substitutions +!  r> 32 + ;

variable substituted-end ( -- addr )
variable substituted-room ( -- addr )
: put-substituted ( addr n -- )
  dup negate substituted-room +!
  substituted-room @ 0< if 2drop else substituted-end @ swap dup substituted-end +! move then ;
: overlap? ( addr1 n1 addr2 n2 -- flag ) >r rot - tuck swap u<  swap negate r> u< or ;
: before-percent ( addr n -- n' ) tuck 0 do count '%' = if 2drop i return then loop drop ;
\ Takes `%name%` or `%%` from the start of the text; 1 if it was a known name.
: substitute-one ( addr n -- addr' n' count )
  2dup 1 /string before-percent >r
  r@ 1+ over = if rdrop 2dup put-substituted + 0 0 exit then
  over 1+ r@ find-substitution dup if count put-substituted 1 else
    drop over r@ if r@ 2+ else 1 then put-substituted 0
  then -rot r> 2+ /string rot ;

modern
: S" ( "text" -- addr n ) parse-string string-literal ; immediate \ A string of up to 255 characters.
: S\" ( "text" -- addr n ) parse-escaped string-literal ; immediate \ Like S", with backslash escapes.
: C" ( "text" -- $text ) [compile] " ; immediate \ The same as ".
: SLITERAL ( addr n -- ) ?comp string-literal ; immediate \ Compile a string.

: HOLDS ( addr n -- ) begin dup 0> while 1- 2dup + c@ hold repeat 2drop ; \ Put text in front of a number's text.
: U.R ( u width -- ) >r hold-cell held-text r> type-right ; \ Print an unsigned number at the right of a field.
: >NUMBER ( ud addr n -- ud' addr' n' ) \ Add the digits at the start of the text to ud.
  begin dup 0> while over upperc@ digit-value base @ u< while
    >r count swap >r >upper digit-value add-digit r> r> 1-
  repeat then ;
: SEARCH ( addr1 n1 addr2 n2 -- addr3 n3 flag ) \ The rest of the first text from where the second occurs, case included.
  2 pick over - 1+ 0 do
    3 pick i + 2 pick 2 pick compare 0= if 2drop i /string true return then
  loop 2drop false ;

: REPLACES ( text n1 name n2 -- ) \ Set the text, of up to 255 characters, that SUBSTITUTE puts for %name%.
  2dup find-substitution dup if nip nip else drop new-substitution then >r 255 min r> lplace ;
: SUBSTITUTE ( addr1 n1 addr2 n2 -- addr2 n3 count ) \ Copy text, replacing each %name%; count is negative if it does not fit or the two overlap.
  2over 2over overlap? if 2swap 2drop drop 0 -78 exit then
  substituted-room !  dup substituted-end !  >r 0 >r
  begin
    2dup before-percent >r over r@ put-substituted r> /string
  dup 0> while substitute-one r> + >r repeat
  2drop r> r> substituted-end @ over - rot  substituted-room @ 0< or ;
: UNESCAPE ( addr1 n1 addr2 -- addr2 n2 ) \ Copy text, doubling each percent sign.
  dup 2swap cnt>range do i c@ '%' = if '%' over c! 1+ then  i c@ over c! 1+ loop over - ;
: ENVIRONMENT? ( addr n -- false | ... true ) \ Answer one of the standard's questions about this system.
  2dup " /COUNTED-STRING" same-name? if 2drop 255 true exit then
  2dup " /HOLD" same-name? if 2drop 126 true exit then
  2dup " /PAD" same-name? if 2drop 1024 true exit then
  2dup " ADDRESS-UNIT-BITS" same-name? if 2drop 8 true exit then
  2dup " FLOORED" same-name? if 2drop false true exit then
  2dup " MAX-CHAR" same-name? if 2drop 255 true exit then
  2dup " MAX-N" same-name? if 2drop $7FFFFFFF true exit then
  2dup " MAX-U" same-name? if 2drop -1 true exit then
  2dup " MAX-D" same-name? if 2drop -1 $7FFFFFFF true exit then
  2dup " STACK-CELLS" same-name? if 2drop stacksize @ 16384 max cell/ true exit then
  2dup " RETURN-STACK-CELLS" same-name? if 2drop rstacksize @ 1024 max cell/ true exit then
  2dup " #LOCALS" same-name? if 2drop 64 true exit then
  2dup " WORDLISTS" same-name? if 2drop 32 true exit then
  " MAX-UD" same-name? if -1 -1 true else false then ;
