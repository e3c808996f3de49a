\ Stack, arithmetic and memory words that need no control structures.

: NIP ( a b -- b ) swap drop inline ; \ Discard the second item.
: TUCK ( a b -- b a b ) swap over inline ; \ Copy the top item under the second.
: -ROT ( a b c -- c a b ) rot rot inline ; \ Move the top item to third place.
: 2DUP ( a b -- a b a b ) over over inline ; \ Copy the top pair.
: 2DROP ( a b -- ) drop drop inline ; \ Discard the top pair.
: 2SWAP ( a b c d -- c d a b ) rot >r rot r> ; \ Exchange the top two pairs.
: 2OVER ( a b c d -- a b c d a b ) 3 pick 3 pick ; \ Copy the second pair.
: R@ ( -- x ) 0 rpick inline ; \ Copy the top of the return stack.
: RDROP ( -- ) r> drop inline ; \ Discard the top of the return stack.
: DUP>R ( x -- x ) dup >r inline ; \ Copy the top item to the return stack.
: 0SP ( ... -- ) sp! inline ; \ Empty the data stack.

-1 constant TRUE ( -- -1 ) \ The flag with every bit set.
0 constant FALSE ( -- 0 ) \ The flag with no bit set.
4 constant CELL ( -- 4 ) \ The size of a cell in bytes.
32 constant BL ( -- char ) \ A blank.
10 constant EOL ( -- char ) \ A line feed, which ends a line on the Amiga.

: 0= ( x -- flag ) 0 = inline ; \ True if zero.
: 0< ( n -- flag ) 0 < inline ; \ True if negative.
: 0> ( n -- flag ) 0 > inline ; \ True if greater than zero.
: NOT ( x -- flag ) 0 = inline ; \ True if zero; COMP is the complement.
: COMP ( x -- y ) -1 xor inline ; \ Invert every bit.
: NEGATE ( n -- -n ) 0 swap - inline ; \ Change the sign.
: 1+ ( n -- n+1 ) 1 + inline ; \ Add one.
: 1- ( n -- n-1 ) 1 - inline ; \ Subtract one.
: 2+ ( n -- n+2 ) 2 + inline ; \ Add two.
: 2- ( n -- n-2 ) 2 - inline ; \ Subtract two.
: 2* ( n -- 2n ) dup + inline ; \ Double.
: U2/ ( u -- u/2 ) 1 -shift inline ; \ Halve, unsigned.
: CELLS ( n -- 4n ) 2 +shift inline ; \ The size of n cells.
: CELL+ ( addr -- addr+4 ) 4 + inline ; \ Step to the next cell.
: CELL- ( addr -- addr-4 ) 4 - inline ; \ Step to the cell before.
: / ( a b -- quot ) /mod nip inline ; \ Divide, rounding toward zero.
: MOD ( a b -- rem ) /mod drop inline ; \ The remainder, with the sign of a.
: 2/ ( n -- n/2 ) 2 / inline ; \ Halve, rounding toward zero.
: CELL/ ( n -- n/4 ) 4 / inline ; \ Divide by the cell size, rounding toward zero.
: EVEN-UP ( n -- n' ) 1+ -2 and ; \ Round up to an even number.
: S->D ( n -- d ) dup 0< inline ; \ Extend a cell to a double.
: WITHIN? ( n low high -- flag ) >r over <= swap r> <= and ; \ True if low <= n <= high.

: +! ( n addr -- ) dup @ rot + swap ! ; \ Add n to a cell.
: ON ( addr -- ) true swap ! inline ; \ Store true.
: OFF ( addr -- ) false swap ! inline ; \ Store false.
: COUNT ( $text -- addr n ) dup 1+ swap c@ inline ; \ The characters of a counted string.
: ERASE ( addr n -- ) 0 fill inline ; \ Set n bytes to zero.
: $SIZE ( $text -- n ) c@ 1+ even-up ; \ The bytes that a counted string takes, padded to even.
: $MOVE ( $text addr -- ) over c@ 1+ move ; \ Copy a counted string.
: >ABS ( addr -- addr ) inline ; \ Does nothing: addresses are absolute already.
: >REL ( addr -- addr ) inline ; \ Does nothing: addresses are absolute already.

: HERE ( -- addr ) dp @ inline ; \ The first free byte of the dictionary; scratch space at run time.
: PAD ( -- addr ) here 128 + ; \ Scratch space, 128 bytes above HERE.
: , ( x -- ) here ! cell dp +! ; \ Lay a cell.
: W, ( x -- ) here w! 2 dp +! ; \ Lay 16 bits.
: C, ( x -- ) here c! 1 dp +! ; \ Lay a byte.
: VARIABLE ( "name" -- ) create 0 , ; \ Define a cell that starts at zero.
: DECIMAL ( -- ) 10 base ! ; \ Use base ten.
: HEX ( -- ) 16 base ! ; \ Use base sixteen.
