\ The compiler of an executable that keeps a dictionary. A word named twin:NAME takes NAME's place there.
\ It lays classic code: the top of the stack is in D7, the rest under A6, and the locals under A2.

private
$00800000 constant takes-text-bit ( -- mask )
$4EF9 constant jmp-code ( -- n )
$2D07 constant push-code ( -- n )
\ Where the definition being compiled starts, and whether it has an EXIT, which a copy could not have.
variable code-start ( -- addr )
variable has-exit ( -- addr )

\ Both are called with a token in A0, and pass it the address that follows their call.
create enter-child ( -- addr )
  push-code w,  $2E1F w,  $4ED0 w,           \ move.l (sp)+,d7; jmp (a0)
create enter-with-text ( -- addr )
  push-code w,  $225F w,  $2E09 w,           \ move.l (sp)+,a1; move.l a1,d7
  $7000 w,  $1011 w,  $5440 w,  $08800000 ,  \ moveq #0,d0; move.b (a1),d0; addq.w #2,d0; bclr #0,d0
  $48710000 ,  $4ED0 w,                      \ pea 0(a1,d0.w); jmp (a0)

: check-even ( -- ) here 1 and if fail" code cannot start at an odd address; ALIGN after laying bytes" then ;
: opcode, ( x -- ) check-even w, ;
: enter, ( xt routine -- ) $41F9 opcode, swap ,  jsr-code w, , ;
: literal, ( x -- ) push-code opcode,  dup -128 127 within? if 255 and $7E00 or w, else $2E3C w, , then ;
: twin:LITERAL ( x -- | x ) compiling? if literal, then ;
: twin:CALLADR, ( xt -- )
  dup 1 and over 0= or if fail" this is not an execution token" then  jsr-code opcode, , ;

: last-name ( -- nfa ) (last) @  dup 0= if fail" no word has been defined yet" then ;
: last-token ( -- xt ) last-name name> ;
: mark-name ( set clear -- ) comp last-name c@ and or last-name c! ;
: mark-size ( set clear -- ) comp last-token cell- @ and or last-token cell- ! ;
: twin:IMMEDIATE ( -- ) 64 0 mark-name ;
: twin:SMUDGE ( -- ) 32 0 mark-name ;
: twin:UNSMUDGE ( -- ) 0 32 mark-name  cacheclearu() ;
: twin:INLINE ( -- ) has-exit @ 0= if inline_bit called_bit mark-size then ;
: twin:BOTH ( -- ) has-exit @ 0= if 0 inline_bit called_bit or mark-size then ;

: header, ( $name -- )
  64 check-room  count 31 min >r  here even-up dup>r 5 + 1 rpick move  r> dp !
  current @ @ ,  here (last) !  here current @ !  r@ $A0 or c,  r> dp +! align
  called_bit ,  here code-start !  has-exit off ;
: twin:(CREATE) ( "name" -- ) createchar @ needed-name header, ;
: twin:((CREATE)) ( -- ) here header, ;
: finish-word ( -- )
  code-start @ last-token = if here code-start @ - $FFFF min $FFFF mark-size then
  rts-code opcode,  code-start off  unsmudge ;
: twin:CREATE ( "name" -- )
  :create  ' noop enter-child enter,  create_id 10 + 0 mark-size  code-start off  unsmudge ;
: twin:CONSTANT ( x "name" -- ) >r :create r> literal,  [compile] inline finish-word ;
: twin:ALLOT ( n -- )
  dup check-room  dup here + first-free @ < if fail" HERE has left the dictionary" then  dp +! ;
\ What is laid next may be nameless code, which must not seem to have a size cell that asks for a copy.
: twin:(NEW-DATA) ( -- ) align called_bit , ;

\ One from the cross compiler pushes its body at once, or jumps to its code and notes its DOES> part after that.
: twin:does-code ( xt -- addr | 0 )
  dup created? 0= if drop 0 exit then
  dup w@ push-code = if drop ' noop else dup w@ jmp-code = if 6 else 2 then + @ then ;
: twin:(DOES>) ( xt -- )
  last-token created? 0= if fail" DOES> needs a word made by CREATE" then
  here swap  last-token dp !  enter-child enter,  dp !  cacheclearu() ;

: copied? ( xt -- flag )
  dup cell- @ dup 0< over called_bit and 0= 2 pick $FFFF and max-inline @ <= and or
  if $FFFE and + w@ rts-code = else 2drop false then ;
: copy, ( xt -- ) check-even  dup cell- @ $FFFF and  here swap dup allot move ;
: twin:(CFA,) ( xt -- )
  dup ' exit = if
    drop before-exit  rts-code opcode,  has-exit on
    code-start @ last-token = if called_bit inline_bit mark-size then exit
  then
  dup 1 and over 0= or 0= if dup >name if
    dup does-code ' noop = if >body literal, exit then
    dup cell- @ takes-text-bit and if enter-with-text enter, exit then
    dup copied? if copy, exit then
    dup w@ jmp-code = over first-free @ dplimit @ within? 0= and if 2+ @ then
  then then calladr, ;

: unbalanced ( -- ) fail" unbalanced control structure" ;
: twin:?COMP ( -- ) compiling? 0= if fail" this word works only inside a definition" then ;
: twin:?CSP ( -- ) sp@ csp @ - if unbalanced then ;
: twin:?PAIRS ( a b -- ) - if unbalanced then ;
\ The words of a DO loop have a few instructions after their branch.
: branch-field ( end -- addr )
  dup first-free @ here within? 0= over 1 and or if unbalanced then
  10 2 do dup i 2* - w@ $F0FF and $6000 = if i 2* - 2+ return then loop  unbalanced ;
: aim-branch ( target end -- )
  branch-field tuck -  dup -32768 32767 within? 0= if fail" a branch cannot span more than 32 KB" then  swap w! ;
: twin:FORWARD ( mark -- ) here swap aim-branch ;
: twin:BACK ( addr -- ) here aim-branch ;

: twin:[ ( -- ) state off  cacheclearu() ;
: twin:] ( -- ) 192 state ! ;
: twin:(NAMELESS) ( -- ) ]  here code-start !  do-loop-nest off  !csp ;
: twin:: ( "name" -- ) compiling? if fail" a definition starts inside another" then  :create (nameless) ;
: twin:; ( -- ) ?comp ?csp  before-exit finish-word  state off  after-code ;
: twin:(;) ( -- ) [compile] ; ;
: twin:RECURSE ( -- ) ?comp code-start @ calladr, ;
: twin:DOES> ( -- )
  ?comp ?csp  $10000 literal, here cell- >r  ' (does>) calladr,  ' exit (cfa,)  here r> !  after-code ;

: twin:(FRAME,) ( bytes -- )
  dup 32767 > if fail" the locals of one word cannot take more than 32 KB" then  $4E52 opcode, negate w, ;
: twin:(UNFRAME,) ( -- ) $4E5A opcode, ;
: twin:(LOCAL@,) ( offset -- ) push-code opcode,  $2E2A w, w, ;
: twin:(LOCAL!,) ( offset -- ) $2547 opcode, w,  $2E1E w, ;
: twin:(LOCAL-ADDRESS,) ( offset -- ) push-code opcode,  $41EA w, w,  $2E08 w, ;

: prune-names ( cut vlink -- cut ) vlink>vlatest >r begin dup r@ @ forgotten? while r@ @ n>link @ r@ ! repeat rdrop ;
: twin:(FORGET-FROM) ( addr -- ) ' prune-names each-vocabulary  dp !  latest (last) ! ;
