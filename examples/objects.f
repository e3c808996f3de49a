\ A landscape in which everything is an object that knows how to draw itself.
\ Click to leave.

include? object jo:load_ode
include? screen>backwindow ju:screen_support
include? ev.wait ju:amiga_events
include? gr.triangle ju:polygon

create palette  hex  6BF w, FD3 w, 668 w, FFF w, 4A3 w, 162 w, 742 w, C33 w,  decimal
1 constant yellow  2 constant slate  3 constant white  4 constant grass
5 constant pine    6 constant brown  7 constant red

method draw:  method place:

\ A thing stands on the point x y.
:class ob.thing <super object
  iv.short iv-x  iv.short iv-y  iv.short iv-size
  :m place: ( x y size -- )  iv=> iv-size  iv=> iv-y  iv=> iv-x ;m

  \ Plain words may use instance variables too. These measure in sixteenths of the thing's size.
  : scaled ( right up -- x y )  iv-size * 16 / iv-y swap - swap  iv-size * 16 / iv-x + swap ;
  : block { half bottom top colour -- }  colour gr.color!  half negate top scaled  half bottom scaled gr.rect ;
  : peak { half bottom top colour -- }
    colour gr.color!  half negate bottom scaled  half bottom scaled  0 top scaled gr.triangle ;
;class

:class ob.sun <super ob.thing
  :m draw:  7 -3 3 yellow block  6 -5 5 yellow block  5 -6 6 yellow block  3 -7 7 yellow block ;m
;class

:class ob.hill <super ob.thing
  :m draw:  16 0 16 slate peak ;m
;class

:class ob.mountain <super ob.hill
  :m draw:  draw: super  4 12 16 white peak ;m
;class

:class ob.tree <super ob.thing
  :m draw:  1 0 3 brown block  6 3 12 pine peak  4 8 16 pine peak ;m
;class

:class ob.house <super ob.thing
  :m draw:  8 0 9 white block  10 9 16 red peak  2 0 6 brown block ;m
;class

ob.objlist scene
: put-up { thing x y size -- }  x y size place: thing  thing add: scene ;

: compose ( -- )
  20 new: scene
  instantiate ob.sun       265  45  50 put-up
  instantiate ob.hill      250 140  60 put-up
  instantiate ob.mountain  170 140  85 put-up
  instantiate ob.mountain  100 140 100 put-up
  instantiate ob.house     235 180  44 put-up
  7 0 do  instantiate ob.tree  i 24 * 20 +  i 3 mod 12 * 165 +  i 3 mod 8 * 32 +  put-up  loop ;

\ DRAW: [] is bound late: each object's own class decides what runs.
: paint ( -- )
  grass gr.color!  0 140 319 199 gr.rect
  many: scene 0 do  i get: scene draw: []  loop ;

: wait-for-click ( -- )  begin gr-curwindow @ dup ev.wait ev.getclass MOUSEBUTTONS = until ;

NewScreen wish
: main { | display -- }
  gr.init  wish newscreen.setup  3 wish s! ns_Depth  0 wish s! ns_DefaultTitle
  wish openscreen() -> display
  display if
    display .. sc_ViewPort palette 8 loadrgb4()  display false showtitle()
    BACKDROP BORDERLESS | ACTIVATE | -> s>b_flags
    display screen>backwindow if
      gr.area.init  compose paint wait-for-click
      deinstantiate: scene  gr.area.term gr.closecurw
    then
    display closescreen()
  then gr.term ;
