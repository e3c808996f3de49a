\ Exec's doubly linked lists.

include ji:exec/lists.j

anew TASK-EXEC_LISTS ( -- ) \ Marks this file.

: FORBID() ( -- ) call-void exec_lib Forbid ; \ Keep other tasks from running.
: PERMIT() ( -- ) call-void exec_lib Permit ; \ Undo one FORBID().
: NEWLIST() ( list -- ) dup .. lh_Tail over s! lh_Head  0 over s! lh_Tail  dup s! lh_TailPred ; \ Make a list empty.
: NODE.INIT ( type priority 0name node -- ) \ Fill in a node that is in no list.
  dup 8 erase  tuck s! ln_Name  tuck s! ln_Pri  s! ln_Type ;
: NODE.SUCC() ( node -- next ) s@ ln_Succ ; \ The next node; 0 if this is the list's tail.
: NODE.PREV() ( node -- previous ) s@ ln_Pred ; \ The node before; 0 if this is the list's head.
: NODE.AFTER ( later earlier -- ) 2dup s! ln_Succ  swap s! ln_Pred ; \ Make two nodes neighbours.
: LIST.FIRST() ( list -- node ) s@ lh_Head ; \ The first node, or the tail of an empty list.
: LIST.IFEMPTY() ( list -- flag ) dup s@ lh_TailPred = ; \ True if a list has no nodes.
: LIST.ADDTAIL() ( list node -- ) call-void exec_lib AddTail ; \ Add a node at the end.
: LIST.REMOVE() ( node -- ) dup call-void exec_lib Remove  8 erase ; \ Take a node out of its list, and clear its links.

: DUMP.NODE ( node -- ) \ Print a node's type, priority and name.
  >newline ." Type = " dup s@ ln_Type 4 .r  ." , Pri = " dup s@ ln_Pri 4 .r
  ." , Node: " s@ ln_Name dup if type-0text else drop then cr ;
' dump.node deferred DUMP.NODE.FUNCTION ( node -- ) \ What DUMP.LIST does with each node. Deferred.
: DUMP.LIST ( list -- ) \ Run DUMP.NODE.FUNCTION on each node.
  forbid()  list.first() begin dup node.succ() dup while swap dump.node.function repeat 2drop  permit() ;
