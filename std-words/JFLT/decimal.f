\ Conversion between powers of two and powers of ten, for both precisions.
\ It works on a 96-bit mantissa with a binary exponent, so results are good to the last digit or bit.

private
12 constant wide-bytes ( -- n )
create wide-mantissa ( -- addr ) wide-bytes allot
variable wide-exponent ( -- addr )
\ Non-zero once a division has left a remainder.
variable wide-inexact ( -- addr )
: wide-top ( -- u ) wide-mantissa w@ ;
\ Both take a factor below 65,536.
: wide* ( u -- )
  0  wide-mantissa dup wide-bytes + 2- -do  over i w@ uw* +  dup i w!  16 -shift  2 -loop 2drop ;
: wide/ ( u -- )
  0  wide-mantissa wide-bytes + wide-mantissa do  16 +shift i w@ + 0 2 pick u/ i w!  2 +loop
  wide-inexact @ or wide-inexact !  drop ;
\ Keeps at least 84 bits, and room for a factor of ten.
: normalise-wide ( -- )
  begin wide-top $1000 >= while 16 wide/  4 wide-exponent +! repeat
  begin wide-top $10 < while 256 wide*  -8 wide-exponent +! repeat ;
\ The number must not be zero.
: >wide ( ud exponent -- )
  32 - wide-exponent !  wide-mantissa d!  wide-mantissa 8 + off  wide-inexact off  normalise-wide ;
: scale-wide ( power-of-ten -- ) dup abs 0 do  10 over 0< if wide/ else wide* then normalise-wide  loop drop ;
\ The number is less than two to this power, and at least half of that.
: wide-magnitude ( -- n ) wide-exponent @ 80 +  wide-top begin dup while u2/ swap 1+ swap repeat drop ;
\ The nearest multiple of two to the given power, which must fit in 62 bits. A tie goes to the even one.
: round-wide ( exponent -- ud )
  wide-exponent @ - 1-  begin dup 0> while  1 over 15 min +shift wide/  15 - repeat drop
  wide-mantissa cell+ d@  over 2 and wide-inexact @ or if 1 0 d+ then du2/ ;

17 constant #mantissa-digits ( -- n )
$5D8A0000 constant decimal-limit-low ( -- x )
$01634578 constant decimal-limit-high ( -- x )
\ Gives 17 digits, and the power of ten of the first.
: binary>decimal ( ud exponent -- ud' power )
  >wide  wide-magnitude 1- 78913 * 18 (ashift-right) >r
  #mantissa-digits 1- r@ - scale-wide  0 round-wide
  2dup decimal-limit-low decimal-limit-high du< 0= if 5 0 d+ 10 m/mod rot drop r> 1+ else r> then ;
\ Gives a mantissa of that many bits, or fewer where the exponent would be less than the least.
: decimal>binary ( ud power bits least-exponent -- ud' exponent )
  >r >r >r 0 >wide  r> -400 max 400 min scale-wide
  wide-magnitude r> - r> max  dup>r round-wide r> ;
