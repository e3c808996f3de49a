\ A list that gives its values out in random order.

include? choose ju:random
include? task-elmnts jo:elmnts
anew TASK-DECK ( -- ) \ Marks this file.
method SHUFFLE: ( -- ) \ Fill the deck with a card for each of its places, numbered from 0.
method DEAL: ( -- x ) \ Take a card out, at random.

:class OB.DECK ( "name" -- ) <super ob.list \ Define a deck of cards, which NEW: gives its size.
  :m shuffle: reset: self  iv-#cells set.many: self  iv-many 0 do i i to.self loop ;m
  :m deal: iv-many choose element-in-use  dup at.self  swap remove: self ;m
  ;class
