\ The disassembler is resident, so this file has only its marker.

: TASK-DISM ( -- ) ; \ Marks this file.
