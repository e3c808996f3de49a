\ Doubly linked lists, laid out like exec's.

anew TASK-DOUBLE_LIST ( -- ) \ Marks this file.
:struct DoubleList ( "name" -- ) \ Define a list header.
rptr dll_Head ( -- offset ) \ Member: the first node.
rptr dll_Tail ( -- offset ) \ Member: always zero, which ends the list.
rptr dll_TailPrev ( -- offset ) \ Member: the last node.
  ;struct
:struct DoubleNode ( "name" -- ) \ Define a list node.
rptr dln_Next ( -- offset ) \ Member: the node after.
rptr dln_Prev ( -- offset ) \ Member: the node before.
  ;struct

: DLL.NEXT ( node -- node' ) s@ dln_Next ; \ The node after.
: DLL.PREVIOUS ( node -- node' ) s@ dln_Prev ; \ The node before.
: DLL.FIRST ( list -- node ) s@ dll_Head ; \ The first node.
: DLL.LAST ( list -- node ) s@ dll_TailPrev ; \ The last node.
: DLL.END? ( node -- flag ) dll.next 0= ; \ True if a walk has gone past the last node.
: DLL.LAST? ( node -- flag ) dll.next dll.end? ; \ True for the last node.
: DLL.EMPTY? ( list -- flag ) dll.first dll.end? ; \ True if the list has no nodes.

: DLL.NODE.INIT ( node -- ) sizeof() DoubleNode erase ; \ Mark a node as on no list.
: DLL.CONNECT ( after before -- ) 2dup s! dln_Next  swap s! dln_Prev ; \ Make two nodes neighbours.
: DLL.NEWLIST ( list -- ) 0 over s! dll_Tail  dup .. dll_Tail swap dll.connect ; \ Make a list empty.
: DLL.INSERT ( node before -- ) 2dup dll.next swap dll.connect dll.connect ; \ Put a node behind another.
: DLL.ADD.HEAD ( node list -- ) dll.insert ; \ Put a node first.
: DLL.ADD.TAIL ( node list -- ) dll.last dll.insert ; \ Put a node last.
: DLL.REMOVE ( node -- ) \ Take a node off its list, if it is on one.
  dup dll.next if dup dll.next over dll.previous dll.connect then dll.node.init ;

' drop deferred DLL.PROCESS.NODE ( node -- ) \ What DLL.SCAN.LIST does with each node. Deferred.
: DLL.SCAN.LIST ( list -- ) \ Pass each node to DLL.PROCESS.NODE, which may remove it.
  dll.first begin dup dll.next ?dup while >r dll.process.node r> repeat drop ;
