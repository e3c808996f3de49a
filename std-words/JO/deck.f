\ A list that deals its values in random order.

include? choose ju:random
include? task-elmnts jo:elmnts
anew TASK-DECK ( -- ) \ Marks this file.
method SHUFFLE: ( -- ) \ Take back the values that have been dealt.
method DEAL: ( -- x ) \ One of the values not yet dealt, at random.

:class OB.DECK ( "name" -- ) <super ob.list \ Define a list that deals each of its values once.
  :m shuffle: reset: self ;m
  :m deal:
    step-cursor  iv-many over - choose over +
    dup at.self >r  over at.self swap to.self  r@ swap to.self r> ;m
  ;class
