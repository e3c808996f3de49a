\ The current object. A send keeps the one before on the return stack, so the object stack
\ holds only what a program pushes itself.

anew TASK-OBJ_STACK ( -- ) \ Marks this file.
64 constant OS_MAX_DEPTH ( -- n ) \ How many objects OS.PUSH can hold.

private
variable this-object ( -- addr )
create pushed-objects ( -- addr ) os_max_depth cells allot
variable #pushed-objects ( -- addr )
: enter-object ( object -- ) this-object @ >r this-object ! inline ;
: leave-object ( -- ) r> this-object ! inline ;
: pushed-object ( n -- addr ) dup os_max_depth u< not abort" the object stack is full or empty" cells pushed-objects + ;
public

: CURRENT.OBJECT ( -- object ) this-object @ inline ; \ The object whose method is running.
: OS.COPY ( -- object ) current.object ; \ The same as CURRENT.OBJECT.
: OS+ ( offset -- addr ) current.object + ; \ An address inside the current object.
: OS.DEPTH ( -- n ) #pushed-objects @ ; \ How many objects OS.PUSH has pushed.
: OS.SP! ( -- ) #pushed-objects off ; \ Empty the object stack.
: OS.PUSH ( object -- ) current.object os.depth pushed-object !  1 #pushed-objects +!  this-object ! ; \ Make an object current.
: OS+PUSH ( offset -- ) os+ os.push ; \ Make a part of the current object current.
: OS.DROP ( -- ) os.depth 1- pushed-object @ this-object !  -1 #pushed-objects +! ; \ Undo OS.PUSH.
: OS.POP ( -- object ) current.object os.drop ; \ Undo OS.PUSH, and give the object.
: OS.PICK ( n -- object ) ?dup if os.depth swap - pushed-object @ else current.object then ; \ Object n, counting from the current one.
