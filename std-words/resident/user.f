\ USER variables, which lie side by side in one block, and the third stack.

private
1000 constant max-users ( -- n )
create user-area ( -- addr ) max-users cells allot
512 cells constant user-stack-size ( -- n )
create user-stack ( -- addr ) user-stack-size allot
: user-stack-base ( -- addr ) user-stack user-stack-size + ;
public

variable USER# ( -- addr ) \ Holds the offset in the user area of the next USER variable.
: UP@ ( -- addr ) user-area ; \ The start of the user area.
variable UP0 ( -- addr ) \ Holds the start of the user area.
user-area up0 !

private
: take-user-space ( n -- addr )
  user# @ tuck + even-up  dup max-users cells u> if fail" the user area is full: it holds 1000 cells" then
  user# !  user-area + ;
public
: USER ( "name" -- ) cell take-user-space constant ; \ Define a variable in the next cell of the user area.

variable USP ( -- addr ) \ Holds the address of the top of the user stack.
private
: empty-user-stack ( -- ) user-stack user-stack-size erase  user-stack-base usp ! ;
empty-user-stack  ' empty-user-stack at-prepare
public
: USP@ ( -- addr ) usp @ ; \ The address of the top of the user stack.
: US-DEPTH ( -- n ) user-stack-base usp @ - cell/ ; \ The number of cells on the user stack.
: US@ ( -- x ) usp @ @ ; \ Copy the top of the user stack.
: US-PICK ( n -- x ) cells usp @ + @ ; \ Copy item n of the user stack, counting from 0.
: >US ( x -- ) \ Move an item to the user stack, which holds 512.
  loading? if usp @ user-stack = if fail" the user stack is full" then then
  -4 usp +!  usp @ ! ;
: US> ( -- x ) \ Move an item from the user stack.
  loading? if us-depth 0= if fail" the user stack is empty" then then
  us@  cell usp +! ;

modern
: INIT-USP ( -- ) user-stack-base usp ! ; \ Empty the user stack.
