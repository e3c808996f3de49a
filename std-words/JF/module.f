\ The module words are resident, so this file has only its marker.

: TASK-MODULE ( -- ) ; \ Marks this file.
