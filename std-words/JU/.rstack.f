\ Shows the return stack as numbers.

: .RSTACK ( -- ) >newline r0 @ rp@ do i @ .hex cr? cell +loop ; \ Print the return stack in hexadecimal, top first.
