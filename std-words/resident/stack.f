\ Runs of cells, the depth of the stacks, and older names for stack words.

: -DUP ( x -- x x | 0 ) ?dup ; \ The same as ?DUP.
: DDUP ( d -- d d ) 2dup inline ; \ The same as 2DUP.
: DDROP ( d -- ) 2drop inline ; \ The same as 2DROP.
: DSWAP ( d1 d2 -- d2 d1 ) 2swap ; \ The same as 2SWAP.
: R ( -- x ) r@ inline ; \ The same as R@.
: 2SORT ( a b -- low high ) 2dup > if swap then ; \ Put the greater on top.
: -2SORT ( a b -- high low ) 2dup < if swap then ; \ Put the lesser on top.
: CNT>RANGE ( start n -- limit start ) over + swap ; \ Turn a start and a count into the arguments of DO.

: DEPTH ( -- n ) sp@ s0 @ swap - cell/ ; \ The number of cells on the data stack.
: XDROP ( x1 .. xn n -- ) 0 do drop loop ; \ Discard n items.
: XPICK ( ... skip n -- ... x1 .. xn ) tuck + swap 0 do dup pick swap loop drop ; \ Copy the n items that lie under the top skip items.
: XDUP ( x1 .. xn n -- x1 .. xn x1 .. xn ) 0 swap xpick ; \ Copy the top n items.

: RDEPTH ( -- n ) rp@ r0 @ swap - cell/ inline ; \ The number of cells on the return stack.
: RP! ( -- ) r0 @ set-rp inline ; \ Empty the return stack.
: 0RP ( -- ) rp! inline ; \ The same as RP!.
: RP+! ( n -- ) rp@ + set-rp inline ; \ Add n bytes to the return stack pointer.
: X>R ( x1 .. xn n -- ) begin dup 0> while swap >r 1- repeat drop inline ; \ Move n items to the return stack, one at a time.
: XR> ( n -- x1 .. xn ) begin dup 0> while r> swap 1- repeat drop inline ; \ Move n items from the return stack, one at a time.
: XRDROP ( n -- ) begin dup 0> while rdrop 1- repeat drop inline ; \ Discard n items of the return stack.

variable .S-UNSIGNED ( -- addr ) \ Holds true if .S prints unsigned numbers.
private
: show-stack ( unsigned? -- )
  >r >newline depth 0> if
    ." Stack> " depth begin dup while dup pick r@ if u. else . then 1- repeat drop
  else ." Stack Empty " then rdrop ;
public
: .S ( -- ) .s-unsigned @ show-stack ; \ Print the stack on a new line, deepest item first.
: U.S ( -- ) true show-stack ; \ Like .S, with unsigned numbers.
: ?STACK ( -- ) depth 0< abort" stack underflow" ; \ ABORT if more was taken from the stack than was on it.
