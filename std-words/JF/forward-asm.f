\ The Motorola assembler is resident, so this file has only its marker.

: TASK-FORWARD-ASM ( -- ) ; \ Marks this file.
