\ A turtle that draws with characters, and has its own command language.
\ Only the words of TURTLE can be typed; all else that it does not use is stripped.
\
\   jforthc run examples/turtle.f
\   4 times 8 walk right
\   show

32 constant width
12 constant height
create paper  width height * allot
variable x   variable y   variable dx   variable dy   variable drawing

: spot ( -- addr ) y @ width * x @ + paper + ;
: mark ( -- ) drawing @ if ascii # spot c! then ;
: on-paper? ( x y -- flag ) 0 height 1- within?  swap 0 width 1- within? and ;
: step ( -- )
  x @ dx @ +  y @ dy @ +  2dup on-paper? not abort" The turtle is at the edge."
  mark  y ! x !  mark ;
: one-number ( n -- n ) depth 1 < abort" This command needs a number before it." ;

vocabulary turtle
also turtle definitions

: walk ( n -- ) one-number 0 do step loop ;
: right ( -- ) dy @ negate  dx @ dy !  dx ! ;
: left ( -- ) right right right ;
: up ( -- ) drawing off ;
: down ( -- ) drawing on ;
: clear ( -- ) paper width height * bl fill  x off  y off  1 dx !  dy off  down ;
: show ( -- ) height 0 do paper i width * + width -trailing dup if type cr else 2drop then loop ;
\ The rest of the line is interpreted again and again.
: times ( n "commands" -- ) one-number  >in @ swap 0 do dup >r >in ! interpret r> loop drop  #tib @ >in ! ;
: help ( -- ) words ;
: bye ( -- ) bye ;

previous definitions
keep-vocabulary turtle

: main ( -- )
  [ also turtle ] clear [ previous ]  turtle  ." Type HELP for the commands." cr  command-loop ;
