\ The postfix assembler is resident, so this file has only its marker.

: TASK-ASM ( -- ) ; \ Marks this file.
