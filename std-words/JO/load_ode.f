\ ODE, the object system, with its stock classes.

include? task-locals ju:locals
include? task-utils jo:utils
include? task-obj_string jo:obj_string
include? task-obj_stack_class jo:obj_stack_class
include? task-clone_support jo:clone_support
true constant HOST=AMIGA ( -- true ) \ For sources shared with the Macintosh.
false constant HOST=MAC ( -- false ) \ For sources shared with the Macintosh.
