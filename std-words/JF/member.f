\ The members of structures are resident, so this file has only its marker.

: TASK-MEMBER ( -- ) ; \ Marks this file.
