\ Shifts, bits, scaling and double numbers.

0 constant NULL ( -- 0 ) \ The address of nothing.
32768 constant 32K ( -- n ) \ 32,768.
65536 constant 64K ( -- n ) \ 65,536.

: +- ( a b -- a' ) 0< if negate then ; \ Negate a if b is negative.
: U2* ( u -- 2u ) 2* inline ; \ Double, unsigned.
: FIG-NOT ( x -- 1 | 0 ) 0= 1 and ; \ One if x is zero, else zero.
: SHIFT ( x n -- y ) dup 0< if negate -shift else +shift then ; \ Shift left by n, or right if n is negative, bringing in zeros.
: ASHIFT ( x n -- y ) dup 0< if negate (ashift-right) else +shift then ; \ Like SHIFT, but keeps the sign when shifting right.

: B->S ( x -- n ) 24 +shift 24 (ashift-right) ; \ Extend the sign of the low byte.
: W->S ( x -- n ) 16 +shift 16 (ashift-right) ; \ Extend the sign of the low 16 bits.
: WORD-SWAP ( x -- y ) dup 16 +shift swap 16 -shift or ; \ Exchange the halves of a cell.
: BYTE-SWAP ( x -- y ) \ Exchange the two low bytes.
  dup $FFFF0000 and  over 8 -shift 255 and or  swap 255 and 8 +shift or ;
: W* ( a b -- n ) w->s swap w->s * ; \ Multiply the low 16 bits of each, signed.
: UW* ( a b -- u ) $FFFF and swap $FFFF and * ; \ Multiply the low 16 bits of each, unsigned.
: W/ ( a b -- quot ) w->s / w->s ; \ Divide by the low 16 bits of b, with a 16-bit quotient.

private
: bit-mask ( n -- mask ) 31 and 1 swap +shift ;
: low-bits ( width -- mask ) -1 swap +shift comp ;
public
: SET-BIT ( x n -- y ) bit-mask or ; \ Set bit n, modulo 32.
: CLR-BIT ( x n -- y ) bit-mask comp and ; \ Clear bit n, modulo 32.
: BIT-SET? ( x n -- flag ) bit-mask and 0 (<>) ; \ True if bit n, modulo 32, is set.
: @BITS ( x offset width -- u ) >r -shift r> low-bits and ; \ A field of x.
: !BITS ( x u offset width -- y ) \ Replace a field of x with u.
  low-bits over +shift >r  +shift over xor r> and xor ;

: M* ( a b -- d ) 2dup 0< and >r  2dup swap 0< and >r  u* r> - r> - ; \ Multiply, with a double result.
: M/ ( d n -- rem quot ) \ Divide a double, rounding toward zero.
  over >r  2dup xor >r  abs >r dabs r> u/  r> +-  swap r> +- swap ;
: */MOD ( a b c -- rem quot ) >r m* r> m/ ; \ Divide the double product of a and b by c.
: */ ( a b c -- quot ) */mod nip ; \ Like */MOD, without the remainder.

: D- ( d1 d2 -- d ) dnegate d+ ; \ Subtract doubles.
: D= ( d1 d2 -- flag ) rot xor -rot xor or 0= ; \ True if two doubles are equal.
: D< ( d1 d2 -- flag ) rot 2dup = if 2drop u< else > nip nip then ; \ True if d1 is less, signed.
: DU< ( ud1 ud2 -- flag ) rot 2dup = if 2drop u< else u> nip nip then ; \ True if ud1 is less, unsigned.
: D2* ( d -- 2d ) 2* over 31 -shift or  swap 2* swap ; \ Double a double.
: DU2* ( ud -- 2ud ) d2* ; \ The same as D2*.
: DU2/ ( ud -- ud/2 ) swap u2/ over 31 +shift or  swap u2/ ; \ Halve a double, unsigned.
: D2/ ( d -- d/2 ) dup 0< if dnegate du2/ dnegate else du2/ then ; \ Halve a double, rounding toward zero.
