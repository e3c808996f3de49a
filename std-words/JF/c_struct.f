\ Structures are resident, so this file has only its marker.

: TASK-C_STRUCT ( -- ) ; \ Marks this file.
