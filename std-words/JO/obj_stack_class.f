\ A stack as an object.

include? task-elmnts jo:elmnts
anew TASK-OBJ_STACK_CLASS ( -- ) \ Marks this file.
method PUSH: ( x -- ) \ Put a value on top.
method POP: ( -- x ) \ Take the top value off.

:class OB.STACK ( "name" -- ) <super ob.list \ Define a stack of cells.
  :m push: add: self ;m
  :m pop: iv-many 1- element-in-use  dup iv=> iv-many  at.self ;m
  ;class
